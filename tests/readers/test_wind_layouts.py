"""One invented day of wind, in the layouts of many weather services. Each is read rightly, or asks."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from printed_keys import printed

from berthing.cli.quoting import quoted
from berthing.config.compose import compose
from berthing.errors import InputError
from berthing.readers.tables.keys import Question
from berthing.readers.winds.record import Source, WindRecord, read_wind_record

LAYOUTS = yaml.safe_load(Path(__file__).with_name("wind_layouts.yaml").read_text(encoding="utf-8"))
TIMES = pd.date_range("2024-03-14 01:00", periods=20, freq="h")
SPEEDS = np.array([7.7, 2.5, 6.8, 2.0, 4.6, 12.1, 5.8, 9.3, 3.1, 8.4] * 2)
FROM = np.array([270, 90, 180, 360, 90] * 4) - np.repeat([0, 0, 10, 20], 5)
POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW N".split()  # noqa: SIM905


def rows(form):
    def row(t, s, d):
        point, angle = round(d / 22.5), np.radians(d)
        speeds = {"s": s, "tenths": round(10 * s), "kn": s * 3600 / 1852, "kmh": 3.6 * s, "mph": s / 0.44704}
        speeds |= {"comma": str(s).replace(".", ","), "gust": s + 3}
        speeds |= {"u": -s * np.sin(angle), "v": -s * np.cos(angle)}
        ways = {"d": d, "tens": d // 10, "point": POINTS[point], "code": point, "rad": angle}
        ways |= {"to": (d + 180) % 360, "maths": (270 - d) % 360}
        since = (t - pd.Timestamp("1950")) / pd.Timedelta(hours=1)
        return form.format(t=t, h=t.hour, since=since, **speeds, **ways)

    return "".join(row(*values) + "\n" for values in zip(TIMES, SPEEDS, FROM, strict=True))


def read(path, *overrides):
    config = compose("check", [quoted(text) for text in overrides])
    return read_wind_record(
        Source.parse({key: config[key] for key in Source.model_fields} | {"wind_record": [path]})
    )


def assert_the_day(record):
    assert record.times.tolist() == TIMES.to_pydatetime().tolist()
    assert record.speed_mps == pytest.approx(SPEEDS, abs=0.06)
    assert np.abs((record.from_deg - FROM + 180) % 360 - 180).max() < 11.3


@pytest.fixture
def write(tmp_path):
    def written(layout, closing=""):
        (tmp_path / "wind.csv").write_text(layout["head"] + rows(layout["rows"]) + closing, encoding="utf-8")
        return tmp_path / "wind.csv"

    return written


def each(kind):
    return pytest.mark.parametrize("layout", LAYOUTS[kind].values(), ids=LAYOUTS[kind])


@each("unasked")
def test_a_file_that_says_all_is_not_asked_about(write, layout):
    assert_the_day(read_wind_record(Source(wind_record=(write(layout, "end data\n"),))))


@each("asked")
def test_the_printed_keys_settle_the_question(write, layout):
    with pytest.raises(Question) as asked:
        read_wind_record(Source(wind_record=(write(layout),)))
    assert_the_day(read(write(layout), *printed(asked.value)))


@each("described")
def test_the_keys_describe_a_table_of_which_nothing_is_known(write, layout):
    with pytest.raises(InputError):
        read_wind_record(Source(wind_record=(write(layout),)))
    assert_the_day(read(write(layout), *shlex.split(layout["keys"])))


def test_variable_winds_are_kept_and_failed_ones_are_not(tmp_path):
    cells = ["3,990,1", "4,VRB,1", "300,10,4", "5,999,1", "0,,1", "6,20,2"]
    lines = [f"{time},{row}" for time, row in zip(TIMES, cells, strict=False)]
    (path := tmp_path / "wind.csv").write_text("\n".join(["time,speed_mps,dir,qc_flag", *lines]))
    record = read(path)
    assert record.speed_mps.tolist() == [3, 4, 0, 6]
    assert np.isnan(record.from_deg).tolist() == [True, True, True, False]


@pytest.mark.parametrize(
    ("minutes", "expected"),
    [
        ([60] * 8 + [10] * 12, [60] * 8 + [10] * 13),
        ([60] * 5 + [600] + [60] * 5, [60] * 12),
        ([60] * 5 + [20, 15, 25] + [60] * 5, [60] * 5 + [20, 15, 25] + [60] * 6),
        ([50, 10] * 6, [50, 10] * 6 + [10]),
    ],
)
def test_a_record_stands_for_the_time_to_the_next_but_not_for_a_gap(minutes, expected):
    t = 60.0 * np.cumsum([0, *minutes])
    assert 60 * WindRecord("w", t, t, t).hours == pytest.approx(expected)
