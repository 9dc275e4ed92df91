"""Files and rows that are not what they would be taken for."""

import h5py
import pytest
from invented_map import ORIGIN, SITE, at

from berthing import InputError
from berthing.readers.obstacles.reading import read_obstacles

GRID = [f"{north},{east}" for north in range(-300, -200, 20) for east in range(0, 100, 20)]
QUAY = ["50,-900,", "50,900,", "400,900,", "400,-900,"]
MOLE = ["-100,300,12", "-400,300,12"]


def read(file, *lines):
    if lines:
        file.write_text("\n".join(lines))
    return read_obstacles(file, ORIGIN, SITE, line_width_m=4, point_width_m=4)


@pytest.mark.parametrize(
    ("group", "words"),
    [("BathymetryCoverage", "S-102.*port.survey"), ("SurfaceCurrent", "S-111.*current.file")],
)
def test_an_s100_grid_is_named(tmp_path, group, words):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_group(group)
    with pytest.raises(InputError, match=words):
        read(tmp_path / "a.h5")


@pytest.mark.parametrize(
    ("name", "lines", "words"),
    [
        ("a.txt", ["$GPGGA,120000,5100.000,N,00130.000,E,1,08,0.9,5.0,M,,M,,*47"], "an NMEA log"),
        ("a.dwg", ["AC1032"], "save it as DXF"),
        ("a.xyz", ["1 2 3"], "port.survey"),
        ("a.csv", ["north_m,east_m,Depth (m)", *(f"{spot},3.1" for spot in GRID)], "port.survey"),
        ("a.csv", ["north_m,east_m,z", *(f"{spot},-3.1" for spot in GRID)], "port.survey"),
        (
            "a.csv",
            ["north_m,east_m,depth,id", *(f"{spot},3,{i}" for i, spot in enumerate(GRID))],
            "port.survey",
        ),
        (
            "a.csv",
            ["north_m,east_m,width_m", "-100,300,12", "-200,300,", "-300,350,", "-400,300,"],
            "name column",
        ),
    ],
)
def test_other_data_is_named(tmp_path, name, lines, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path / name, *lines)


def test_an_outline_may_have_heights_and_a_named_one_depths(tmp_path):
    assert at(read(tmp_path / "a.csv", "north_m,east_m,z", *(f"{row}3" for row in QUAY)), (200, 0)) == "L"
    named = read(tmp_path / "a.csv", "north_m,east_m,depth_m,name", *(f"{row}3,shoal" for row in QUAY))
    assert at(named, (200, 0)) == "L"


@pytest.mark.parametrize("rows", [QUAY + MOLE, MOLE + QUAY, QUAY + QUAY[:1] + MOLE])
def test_rows_with_no_names_are_divided_where_their_width_changes(tmp_path, rows):
    survey = read(tmp_path / "a.csv", "north_m,east_m,width_m", *rows)
    assert at(survey, (200, 0), (-250, 305), (-250, 308), (-25, -300)) == "LL.."
