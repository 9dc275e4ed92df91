"""Near relations of tables that are misread easily: the same values, in other words and places."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml
from printed_keys import printed

from berthing.cli.quoting import quoted
from berthing.config.compose import compose
from berthing.config.ports import build_port
from berthing.errors import InputError
from berthing.readers.depth.stated import stated
from berthing.readers.tables.keys import Question
from berthing.readers.winds.record import Source, WindRecord, read_wind_record

TIMES = pd.date_range("2024-03-14 01:00", periods=20, freq="h")
# So light that ten times as much is plausible too.
SPEEDS = np.array([1.7, 0.5, 1.8, 2.0, 0.6, 2.1, 1.5, 3.3, 3.1, 1.4] * 2)
FROM = np.array([270, 90, 180, 360, 90] * 4) - np.repeat([0, 0, 10, 20], 5)
PLAIN = "time,speed (m/s),direction"


@pytest.fixture
def wind(tmp_path):
    def check(head, form="{t},{s},{d}", closing="", overrides=()):
        rows = [
            form.format(t=t, s=s, d=d, tenths=round(10 * s), to=(d + 180) % 360, hour=t.hour, later=later)
            for t, later, s, d in zip(TIMES, TIMES + pd.Timedelta("3min"), SPEEDS, FROM, strict=True)
        ]
        (tmp_path / "w.csv").write_text("\n".join([head, *rows, closing]), encoding="utf-8")
        config = compose("check", [quoted(text) for text in overrides]) if overrides else {}
        keys = {key: config[key] for key in Source.model_fields if key in config}
        record = read_wind_record(Source.parse(keys | {"wind_record": [tmp_path / "w.csv"]}))
        assert record.times.tolist() == TIMES.to_pydatetime().tolist()
        assert record.speed_mps == pytest.approx(SPEEDS)
        assert record.from_deg == pytest.approx(FROM % 360)

    return check


@pytest.mark.parametrize(
    "layout",
    [
        ["time,Wind speed corrected to 10 m (m/s),Wind direction (rounded to 10 deg)"],
        ["time,Wind Speed 1 (m/s),Wind direction (from 0 deg to 360 deg)"],
        [f"National Oceanographic Centre, wind direction\nGust speed in knots\n{PLAIN}"],
        [PLAIN, "{t},{s},{d}", "20 rows selected"],
        [PLAIN, "{t},{s},{d}", "2024-03-14 21:00,-99.9,-99.9"],
        [f"{PLAIN},QCflag", "{t},{s},{d},1.0", "2024-03-14 21:00,18,90,4.0"],
        [f"{PLAIN},call,report type", "{t},{s},{d},A,hourly\n{later},,,B,special"],
        [f"{PLAIN},Q", "{t},{s},{d},{tenths}"],
        ["Time in hours since 14 March 2024\n" + PLAIN, "{hour},{s},{d}"],
        ["year,month,day,hour,speed (m/s),direction", "2024.0,3.0,14.0,{hour}.0,{s},{d}"],
    ],
)
def test_harmless_words_pass(wind, layout):
    wind(*layout)


@pytest.mark.parametrize(
    ("layout", "cause"),
    [
        ([f"Values in tenths\n{PLAIN}", "{t},{tenths},{d}"], "titles say '0.1'"),
        (["time,speed (m/s x 10),direction", "{t},{tenths},{d}"], "'x 10' is not known"),
        (["time,speed (0.1 m/s),direction"], "a resolution or a scale"),
        ([f"{PLAIN},convention", "{t},{s},{to},towards"], "'toward'"),
        ([f"{PLAIN},valid", "{t},{s},{d},1", "2024-03-14 21:00,18,90,0"], "flags of quality"),
        ([f"{PLAIN},ort", "{t},{s},{d},A\n{later},1.0,{d},B"], "'ort' has 'A'"),
        (["time,Wind (m/s),Speed (m/s),direction", "{t},{s},5,{d}"], "could be"),
        (["time,Wert,unit,direction", "{t},{s},m/s,{d}"], "no values of speed"),
        (["time,Luft,Stärke (m/s),direction", "{t},12,{s},{d}"], "no values of speed"),
    ],
)
def test_a_doubt_prints_the_keys_that_settle_it(wind, layout, cause):
    with pytest.raises(Question, match=cause) as asked:
        wind(*layout)
    wind(*layout, overrides=printed(asked.value))


def test_short_spells_of_hourly_rows_are_no_gaps():
    minutes = [60, 60, 60, *[10] * 12] * 3
    t = 60.0 * np.cumsum([0, *minutes])
    assert 60 * WindRecord("w", t, t, t).hours[:-1] == pytest.approx(minutes)


def test_a_row_for_each_parameter_is_refused(wind):
    with pytest.raises(InputError, match="a row for each 'parameter'"):
        wind("time,parameter,value", "{t},wind_speed,{s}\n{t},wind_dir,{d}")


@pytest.fixture
def depths(tmp_path, nanko):
    def read(head, cells, odd=None, **keys):
        """The depths at the berth and in a far corner, whose cells are `odd`."""
        titles, _, headings = head.rpartition("\n")
        axis = range(-600, 601, 100)
        rows = [f"{n},{e},{odd if odd and min(n, e) > 300 else cells}" for n in axis for e in axis]
        (tmp_path / "s.csv").write_text("\n".join([titles, f"north_m,east_m,{headings}", *rows]))
        port = {
            "obstacles": [],
            "chart": {"north_m": [-600, 600], "east_m": [-600, 600]},
            "berth": {"north_m": 0, "east_m": 0, "heading_deg": 0},
            "entrance": {"north_m": -400, "east_m": 0, "heading_deg": 0},
            "survey": {"file": str(tmp_path / "s.csv"), **keys},
        }
        return build_port(port, nanko.ship)[0].seabed.at([(0, 0), (550, 550)])[0]

    return read


@pytest.mark.parametrize(
    ("head", "cells"),
    [
        ("MBES depth 200kHz (m BCD)", "14"),
        ("Depth (')", "45.932"),
        ("depth,vertical_unit", "45.932,ft"),
        ("Soundings in metres and decimetres, in cells of 10 x 10 m\ndepth", "14"),
        ("Depths below chart datum, which is 2.1 m below MSL\ndepth", "14"),
        ("Datum: WGS84\ndepth", "14"),
    ],
)
def test_depths_in_other_words(depths, head, cells):
    assert depths(head, cells) == pytest.approx([14, 14], abs=0.01)


@pytest.mark.parametrize(
    ("head", "cells", "odd", "cause"),
    [
        ("Tidal datum: MHWN\ndepth", "14", None, "from MHWN"),
        ("depth,vdatum", "14,5703", None, "from NAVD88"),
        ("Depth (m below mean water level)", "14", None, "from mean water level"),
        ("Depths not corrected for tide\ndepth", "14", None, "'not corrected'"),
        ("Sondes en pieds\ndepth", "45.932", None, "speak of ft"),
        ("Depths in tenths\ndepth", "140", None, "speak of 0.1 m"),
        ("depth,rejected", "14,0", "30,1", "flags of quality"),
        # The mark is a coordinate too.
        ("z", "-14", "-100", "-100 lies far"),
    ],
)
def test_doubts_of_depths_print_the_keys_that_settle_them(depths, head, cells, odd, cause):
    with pytest.raises(Question, match=cause) as asked:
        depths(head, cells, odd)
    keys = yaml.safe_load(re.search("`(.*)`", str(asked.value))[1])["survey"]
    del keys["file"]
    assert depths(head, cells, odd, **keys) == pytest.approx([14, np.nan if odd else 14], 1e-3, nan_ok=True)


def test_a_rivers_bed_may_be_a_height_though_it_would_be_a_plausible_depth(depths):
    with pytest.raises(Question, match=r"26 m of water.*positive: up"):
        depths("z", "6", datum_m=-20)
    assert depths("z", "6", datum_m=-20, positive="up") == pytest.approx([14, 14])


@pytest.mark.parametrize(
    ("attributes", "field", "value"),
    [
        ({"VERTICAL_UNITS": "feet"}, "unit", "ft"),
        ({"comment": "Soundings in feet"}, "hinted", "ft"),
        ({"units": "m", "long_name": "depth in feet"}, "hinted", "ft"),
        ({"long_name": "depth below harbour zero"}, "datum", "harbour zero"),
        ({"DATUM": "PD"}, "datum", "PD"),
        ({"DATUM": "WGS 84"}, "datum", None),
    ],
)
def test_what_a_grids_attributes_say(attributes, field, value):
    assert getattr(stated("depth", attributes), field) == value
