"""What titles, remarks, tags and stray marks say of the values is either understood or asked about."""

import re

import numpy as np
import pytest
import yaml
from netcdf_writer import netcdf
from printed_keys import printed

from berthing.cli.quoting import quoted
from berthing.config.compose import compose
from berthing.config.current import build_current
from berthing.config.ports import build_port
from berthing.errors import InputError
from berthing.readers.tables.keys import Question
from berthing.readers.winds.record import Source, read_wind_record

AXIS = np.arange(-600, 601, 100)
# The berth, and a far corner in which the cells may be odd.
PROBES, CORNER = [(0, 0), (550, 550)], np.minimum(*np.meshgrid(AXIS, AXIS)) > 300
PORT = {
    "obstacles": [],
    "chart": {"north_m": [-600, 600], "east_m": [-600, 600]},
    "berth": {"north_m": 0, "east_m": 0, "heading_deg": 0},
    "entrance": {"north_m": -400, "east_m": 0, "heading_deg": 0},
}
WINDS, PLAIN = [(1.7, 270, "W"), (0.5, 90, "E"), (2.1, 180, "S")] * 2, "time,speed (m/s),direction"


def table(folder, head, cells, odd=None):
    titles, _, headings = head.rpartition("\n")
    rows = [f"{n},{e},{odd if odd and min(n, e) > 300 else cells}" for n in AXIS for e in AXIS]
    (folder / "t.csv").write_text("\n".join([titles, f"north_m,east_m,{headings}", *rows]))
    return str(folder / "t.csv")


def answered(read, cause):
    """The reading with the keys that its question prints."""
    with pytest.raises(Question, match=cause) as asked:
        read([])
    return read([quoted(key) for key in printed(asked.value)])


def survey_keys(question):
    return {
        k: v
        for k, v in yaml.safe_load(re.search("`(.*)`", str(question))[1])["survey"].items()
        if k != "file"
    }


@pytest.fixture
def depths(nanko):
    def read(file, port=PORT, **keys):
        return build_port(port | {"survey": {"file": file, **keys}}, nanko.ship)[0].seabed.at(PROBES)[0]

    return read


@pytest.fixture
def current(nanko):
    site = nanko.replace(port=build_port(PORT, nanko.ship)[0])

    def read(file, keys):
        field = build_current(compose("scenario", keys)["current"] | {"file": file}, site).current
        return [*field.velocity((0, 0)), field.covers(PROBES)[1]]

    return read


@pytest.fixture
def winds(tmp_path):
    def read(head, form, closing, keys):
        rows = [
            f"2024-03-14 0{i}:00,"
            + form.format(
                s=s,
                d=d,
                point=point,
                tenths=round(10 * s),
                u=-s * np.sin(np.radians(d)),
                v=-s * np.cos(np.radians(d)),
            )
            for i, (s, d, point) in enumerate(WINDS)
        ]
        (tmp_path / "w.csv").write_text("\n".join([head, *rows, closing and f"2024-03-14 09:00,{closing}"]))
        config = compose("check", keys) if keys else {}
        given = {key: config[key] for key in Source.model_fields if key in config}
        record = read_wind_record(Source.parse(given | {"wind_record": [tmp_path / "w.csv"]}))
        assert np.c_[record.speed_mps, record.from_deg] == pytest.approx(np.array([one[:2] for one in WINDS]))

    return read


@pytest.mark.parametrize(
    "title",
    ["Add 2.5 m to all depths", "Offset: 2.5", "Depths include 0.3 m for squat", "Values are 2 too high"],
)
def test_a_title_that_may_correct_the_depths_is_asked_about(tmp_path, depths, title):
    file = table(tmp_path, f"{title}\ndepth_m", "11.5")
    with pytest.raises(Question, match=title) as asked:
        depths(file)
    assert depths(file, **survey_keys(asked.value) | {"datum_m": -2.5}) == pytest.approx([14, 14])


@pytest.mark.parametrize(
    "title",
    [
        "Soundings by J. Smith, 14 March 2024, from MV Petrel with an EM2040 at 300 kHz",
        "Depths at Berth 5, sheet 2 of 3, scale 1:1000",
        "Depths on a 5 m grid, accuracy 0.2 m",
        "Survey of Hat Island",
        "NODATA = -9999",
    ],
)
def test_titles_on_the_survey_itself_pass(tmp_path, depths, title):
    assert depths(table(tmp_path, f"{title}\ndepth_m", "14")) == pytest.approx([14, 14])


@pytest.mark.parametrize(
    ("head", "cells", "odd", "cause"),
    [
        ("NODATA = 30\ndepth", "14", "30", "give 30 for no depth"),
        ("depth,remark", "14,rock", "30,bad ping", "'bad ping' in"),
    ],
)
def test_soundings_that_are_none_become_gaps(tmp_path, depths, head, cells, odd, cause):
    file = table(tmp_path, head, cells, odd)
    with pytest.raises(Question, match=cause) as asked:
        depths(file)
    assert depths(file, **survey_keys(asked.value)) == pytest.approx([14, np.nan], nan_ok=True)


def test_a_prime_is_feet_and_a_code_is_no_unit(tmp_path, depths):
    assert depths(table(tmp_path, "Depth'", "50")) == pytest.approx([15.24, 15.24])
    with pytest.raises(Question, match="'2' is not known"):
        depths(table(tmp_path, "depth,unit", "50,2"))


def test_a_rasters_scale_and_fill_may_be_only_tags(tmp_path, depths):
    rasterio, file = pytest.importorskip("rasterio"), str(tmp_path / "s.tif")
    frame = rasterio.Affine(1e-3, 0, -65e-4, 0, 1e-3, -65e-4)
    with rasterio.open(file, "w", "GTiff", 13, 13, 1, "EPSG:4326", frame, "int16") as grid:
        grid.write(np.where(CORNER, 55, 28).astype("int16"), 1)
        grid.update_tags(1, scale_factor="0.5", missing_value="55")
    port = PORT | {"origin": {"lat": 0, "lon": 0}}
    with pytest.raises(Question, match=r"scale_factor=0\.5") as asked:
        depths(file, port)
    assert depths(file, port, **survey_keys(asked.value)) == pytest.approx([14, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("head", "cells", "odd", "cause"),
    [
        ("u positive west\nu_mps,v_mps", "-0.4,0.1", None, "may turn 'u_mps' round"),
        ("u_kn,v_kn", "0.7775,0.1944", "9.9,-9.9", "9.9 lies far"),
    ],
)
def test_doubts_of_currents_print_the_keys_that_settle_them(tmp_path, current, head, cells, odd, cause):
    file = table(tmp_path, head, cells, odd)
    assert answered(lambda keys: current(file, keys), cause) == pytest.approx([0.1, 0.4, not odd], abs=1e-3)


@pytest.mark.parametrize(("odd", "flag", "cause"), [(888, 0, "888.0 lies far"), (90, 1, "no flag_meanings")])
def test_doubts_of_a_netcdf_current_print_the_keys_that_settle_them(tmp_path, current, odd, flag, cause):
    variables = {axis: (axis, AXIS * 1.0, {"units": "m"}) for axis in "xy"} | {
        "u": ("y x", np.where(CORNER, odd, 40.0), {"units": "cm/s"}),
        "v": ("y x", np.full(CORNER.shape, 10.0), {"units": "cm/s"}),
        "qc": ("y x", flag * CORNER, {}),
    }
    file = netcdf(tmp_path / "c.nc", variables)
    read = answered(lambda keys: current(file, ["current.crs=local", *keys]), cause)
    assert read == pytest.approx([0.1, 0.4, False])


@pytest.mark.parametrize(
    ("head", "form", "closing", "cause"),
    [
        (f"{PLAIN}\n-,0.1,1", "{tenths},{d}", "", "'0.1' is not known"),
        ("time,speed (10 m/s),direction", "{tenths},{d}", "", "'x 10' is not known"),
        (f"missing value: 4\n{PLAIN}", "{s},{d}", "4,90", "give 4 for no value"),
        (f"Wind directions: 0 = south\n{PLAIN}", "{s},{d}", "", "0 = south"),
    ],
)
def test_doubts_of_winds_print_the_keys_that_settle_them(winds, head, form, closing, cause):
    answered(lambda keys: winds(head, form, closing, keys), cause)


@pytest.mark.parametrize(
    ("head", "form", "closing"),
    [
        (f"{PLAIN},remark", "{s},{d},ok", "4,90,suspect"),
        (f"{PLAIN},remark", "{s},{d},from {point}", ""),
        (
            f"Wind speed at station 12, 10-minute means at 10 m\nDirection: 0 = north, 90 = east\n{PLAIN}",
            "{s},{d}",
            "",
        ),
        ("time,Wind speed North Breakwater (m/s),Wind direction at Hook (deg)", "{s},{d}", ""),
        ("time,x_wind (m/s),y_wind (m/s)", "{u},{v}", ""),
        ("time,Wind,Wind speed (m/s)", "{point},{s}", ""),
    ],
)
def test_winds_in_other_words(winds, head, form, closing):
    winds(head, form, closing, [])


def test_view_names_its_own_key_for_a_port():
    with pytest.raises(InputError, match="as file="):
        compose("view", ["port=port.yaml"])
