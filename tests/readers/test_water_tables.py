"""Tables of soundings and of currents, as surveyors and models write them."""

import re

import numpy as np
import pytest
import yaml
from printed_keys import printed

from berthing.cli.quoting import quoted
from berthing.config.compose import compose
from berthing.config.current import build_current
from berthing.config.ports import build_port
from berthing.readers.depth.request import SurveyFile
from berthing.readers.depth.tables import read_soundings
from berthing.readers.tables import layout
from berthing.readers.tables.keys import Question

PLACES = [(north, east) for north in range(-900, 901, 100) for east in range(-900, 901, 100)]
ENDS = {"berth": {"north_m": 0, "east_m": 0}, "entrance": {"north_m": -500, "east_m": 0}}


def written(path, head, cells, odd=None):
    """`head` ends with the headings after the places. Far from the berth the cells are `odd`."""
    titles, _, headings = head.rpartition("\n")
    rows = [f"{n},{e},{odd if odd and min(n, e) > 500 else cells}".format(n=n, e=e) for n, e in PLACES]
    path.write_text("\n".join([titles, f"north_m,east_m,{headings}", *rows]))
    return str(path)


@pytest.fixture
def depths(tmp_path, nanko):
    def read(head, cells, odd=None, **keys):
        survey = {"file": written(tmp_path / "s.csv", head, cells, odd), **keys}
        ends = {key: {**end, "heading_deg": 0} for key, end in ENDS.items()}
        chart = {"north_m": [-900, 900], "east_m": [-900, 900]}
        port, _ = build_port({"obstacles": [], "chart": chart, **ends, "survey": survey}, nanko.ship)
        return port.seabed.at([(0, 0), (750, 750)])[0]

    return read


@pytest.mark.parametrize(
    ("head", "cells"),
    [
        ("Depth (dm LAT)", "140"),
        ("Depth (m, positive up)", "-14"),
        ("Tiefe (m SKN)", "14"),
        ("depth_mm", "14000"),
        ("depth,unit", "45.932,ft"),
        ("depth,remark", "45.932,feet"),
        ("depth,vertical_datum,Datum", "14,MLLW,12.03.2020"),
        ("Lat: 53.2, grid 5 m, transducer offset 35 cm\nz", "14"),
    ],
)
def test_depths_that_say_what_they_are(depths, head, cells):
    assert depths(head, cells) == pytest.approx([14, 14], abs=0.01)


def test_a_row_of_units_may_hold_what_looks_like_a_gap_or_a_number(tmp_path):
    (tmp_path / "s.csv").write_text("lon,lat,depth,count\ndeg,deg,mm,1\n" + "4,52,14000,7\n" * 3)
    assert read_soundings(SurveyFile(file=tmp_path / "s.csv")).said.unit == "mm"


def test_a_lakes_bed_is_a_height_under_its_datum(depths):
    assert depths("# bed elevations above the land datum\nz", "162", datum_m=-176) == pytest.approx([14, 14])
    with pytest.raises(Question, match=r"338 m of water.*positive: up"):
        depths("z", "162", datum_m=-176)


@pytest.mark.parametrize(
    ("head", "cells", "odd"),
    [("elevation_m", "-14", "-99"), ("depth_cm", "1400", "9999"), ("depth,qc", "14,1", "30,4")],
)
def test_fills_and_failed_soundings_are_gaps(depths, head, cells, odd):
    assert depths(head, cells, odd) == pytest.approx([14, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("head", "cells", "odd", "cause"),
    [
        ("Soundings in feet\ndepth_m", "45.932", None, "titles speak of ft"),
        ("depth", "1400", None, "1400 m of water"),
        ("depth xyz", "14", None, "'xyz' is not known"),
        ("Depth (m, HAT)", "14", None, "from HAT"),
        ("depth,reference", "14,MSL", None, "mean sea level"),
        ("Depths referred to harbour zero\ndepth", "14", None, "from harbour zero"),
        ("raw depth,corrected depth", "15,14", None, "could be 'raw depth'"),
        ("depth", "14", "888", "888 lies far"),
        ("depth,Flag", "14,A", "30,X", "flags of quality"),
    ],
)
def test_a_surveys_question_prints_keys_that_work(depths, head, cells, odd, cause):
    with pytest.raises(Question, match=cause) as asked:
        depths(head, cells, odd)
    keys = yaml.safe_load(re.search("`(.*)`", str(asked.value))[1])["survey"]
    del keys["file"]
    assert depths(head, cells, odd, **keys) == pytest.approx([14, np.nan if odd else 14], 1e-3, nan_ok=True)


def test_a_large_table_reads_as_a_small_one(depths, monkeypatch):
    monkeypatch.setattr(layout, "_LARGE", 1000)
    monkeypatch.setattr(layout, "_body", None)
    assert depths("depth,unit,qc", "140,dm,1", "300,dm,4") == pytest.approx([14, np.nan], nan_ok=True)


@pytest.fixture
def currents(tmp_path, open_water):
    chart = {"north_m": (-900, 900), "east_m": (-900, 900)}
    site = open_water.replace(port={"entrance": {"north_m": -500, "east_m": 0}, "chart": chart})

    def read(head, cells, odd=None, overrides=()):
        keys = compose("scenario", [quoted(text) for text in overrides])["current"]
        current = build_current(keys | {"file": written(tmp_path / "c.csv", head, cells, odd)}, site).current
        assert current.velocity((0, 0)) == pytest.approx([0.1, 0.4], abs=2e-3)
        assert current.covers([(750, 750)]).tolist() == [not odd]

    return read


@pytest.mark.parametrize(
    ("head", "cells", "odd"),
    [
        ("eastward_sea_water_velocity (m s-1),northward_sea_water_velocity (m s-1)", "0.4,0.1", None),
        (
            "Vel East (mm/s),Vel North (mm/s),Vel Up (mm/s),Error Vel (mm/s)",
            "400,100,3,1",
            "-32768,-32768,0,0",
        ),
        ("speed_cm_s,toward_deg", "41.2,76", "999,76"),
        ("speed_kn,Direction (from)", "0.8015,256", None),
        ("wind_u_mps,wind_v_mps,u_mps,v_mps,qc_flag", "5,5,0.4,0.1,1", "5,5,2,2,4"),
    ],
)
def test_currents_that_say_what_they_are(currents, head, cells, odd):
    currents(head, cells, odd)


@pytest.mark.parametrize(
    ("head", "cells", "cause"),
    [
        ("speed_mps,Direction (deg from north)", "0.412,76", "which way it flows"),
        ("Velocities in cm/s\nu,v", "40,10", "no known unit"),
        ("u_mps,v_mps", "40,10", "check its unit"),
        ("layer,u_mps,v_mps", "1,0.4,0.1\n{n},{e},2,0.2,0.1", "two currents for one place"),
    ],
)
def test_a_currents_question_prints_keys_that_work(currents, head, cells, cause):
    with pytest.raises(Question, match=cause) as asked:
        currents(head, cells)
    currents(head, cells, overrides=printed(asked.value))


def test_a_plausible_current_far_from_all_others_is_asked_about(currents):
    with pytest.raises(Question, match="lies far") as asked:
        currents("u_mps,v_mps", "0.4,0.1", "-9.99,-9.99")
    currents("u_mps,v_mps", "0.4,0.1", "-9.99,-9.99", printed(asked.value))
