"""A known table in random layouts, units and wordings gives the right values or a question.

The wordings include some that the vocabulary lacks. Where there is a question, the true keys settle it.
"""

import random
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from berthing.errors import InputError
from berthing.readers.depth.request import SurveyFile
from berthing.readers.depth.tables import read_soundings
from berthing.readers.depth.vertical import to_depths
from berthing.readers.tables.keys import Question
from berthing.readers.winds.record import Source, read_wind_record

KNOT, FOOT, ROWS = 1852 / 3600, 0.3048, 24
# Each wording of a unit, with its size. The last of each are unknown, or have two readings.
SPEEDS = {"m/s": 1, "m s-1": 1, "metres per second": 1, "kn": KNOT, "Knots": KNOT, "km/h": 1 / 3.6}
SPEEDS |= {"mph": 0.44704, "0.1 m/s": 0.1, "tenths of knots": KNOT / 10, "1/10 m/s": 0.1, "cm/s": 0.01}
SPEEDS |= {"m/s x 10": 0.1, "solmua": KNOT, "kymmenesosa m/s": 0.1, "10*kn": KNOT / 10}
ANGLES = {"deg": 1, "°": 1, "0 to 360 degrees": 1, "degrees from true north": 1, "10s deg": 10}
ANGLES |= {"tens of degrees": 10, "rad": 180 / np.pi, "gon": 0.9, "mils": 360 / 6400}
LENGTHS = {"m": 1, "meters": 1, "dm": 0.1, "centimetres": 0.01, "ft": FOOT, "US survey feet": FOOT}
LENGTHS |= {"fathoms": 6 * FOOT, "0.1 m": 0.1, "jalkaa": FOOT, "in": FOOT / 12, "m*10": 0.1}
DATUMS = {"": 0, "LAT": 0, "chart datum": 0, "MLLW": 0, "mean sea level": 2, "NAVD88": 1, "N2000": 1.5}
STAMPS = ["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%SZ", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%Y%m%d%H"]
TIMES = pd.date_range("2023-11-19 12:00", periods=ROWS, freq="h")
CASES = 100


class Writer:
    """Says each column's unit in some place, and lays the columns out in some way."""

    def __init__(self, rng):
        self.rng, self.columns, self.titles = rng, [], []
        self.delimiter, self.stacked = rng.choice(",;\t|"), rng.random() < 0.25

    def add(self, name, cells, unit="", places=("heading",)):
        rng, place, below = self.rng, self.rng.choice(places), ""
        name = rng.choice([name, name.upper(), name.title(), name.replace(" ", "_")])
        if unit and self.stacked:
            below = unit
        elif unit and place == "title":
            self.titles.append(rng.choice(["{} in {}", "# {}: in {}", "{} given in {}"]).format(name, unit))
        elif unit and place == "column":
            self.columns.append((f"{name} unit", "", [unit] * ROWS))
        elif unit:
            name = rng.choice(["{} ({})", "{} [{}]", "{} in {}"]).format(name, unit)
        self.columns.append((name, below, list(cells)))

    def numbers(self, values, size, fill=None):
        """To a thousandth of a metre or the like, but in whole tenths."""
        cells = [f"{value / size:.{0 if size <= 0.1 else 4}f}" for value in values]
        cells = [cell.replace(".", ",") if self.delimiter == ";" else cell for cell in cells]
        return cells if fill is None else [*cells[:5], fill, *cells[6:]]

    def write(self, path):
        self.add("remark", ["fine"] * ROWS)
        self.rng.shuffle(self.columns)
        names, below, cells = zip(*self.columns, strict=True)
        rows = [names, *[below] * self.stacked, *zip(*cells, strict=True)]
        lines = [*self.rng.choice([[], ["Port office", ""]]), *self.titles, *map(self.delimiter.join, rows)]
        path.write_text("\n".join(lines), encoding=self.rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
        return [name for name, *_ in self.columns]


def column(names, word):
    found = (i for i, name in enumerate(names, 1) if word in name.lower() and not name.endswith("unit"))
    return str(next(found))


def wind_case(rng, path):
    speeds = np.array([rng.randrange(10, 150) / 10 for _ in range(ROWS)])
    directions = np.array([10.0 * rng.randrange(36) for _ in range(ROWS)])
    (speed, size), (angle, turn) = rng.choice([*SPEEDS.items()]), rng.choice([*ANGLES.items()])
    sense, writer = rng.choice(["", "", " from", " towards"]), Writer(rng)
    if rng.random() < 0.3:
        for name, form in (("year", "%Y"), ("month", "%m"), ("day", "%d"), ("hour", "%H")):
            writer.add(name, TIMES.strftime(form))
    else:
        writer.add(rng.choice(["time", "date time", "timestamp"]), TIMES.strftime(rng.choice(STAMPS)))
    cells = writer.numbers(speeds, size, rng.choice(["", "NaN", "-999", "9999", "M"]))
    writer.add(rng.choice(["wind speed", "mean speed"]), cells, speed, ("heading", "title", "column"))
    written = (directions + 180 * (sense == " towards")) % 360
    cells = [f"{value / turn:.4f}".replace(".", "," if writer.delimiter == ";" else ".") for value in written]
    writer.add(rng.choice(["wind direction", "dir"]) + sense, cells, angle, ("heading", "column"))
    writer.add("gust", writer.numbers(speeds + 4, 1), "m/s")
    names = writer.write(path)

    def read(**keys):
        record = read_wind_record(Source.parse({"wind_record": [path], **keys}))
        assert record.times.tolist() == TIMES.delete(5).to_pydatetime().tolist()
        assert record.speed_mps == pytest.approx(np.delete(speeds, 5), abs=0.03)
        assert np.abs((record.from_deg - np.delete(directions, 5) + 180) % 360 - 180).max() < 0.1

    units = {"speed": f"{size:.8f} m/s", "direction": f"{turn:.8f} deg{sense or ' from'}"}
    return read, {"wind_units": units, "wind_columns": {"speed": column(names, "speed")}}


def depth_case(rng, path):
    depths = np.array([rng.randrange(50, 80) / 10 for _ in range(ROWS)])
    (unit, size), (datum, zero) = rng.choice([*LENGTHS.items()]), rng.choice([*DATUMS.items()])
    (name, sign, way), writer = (
        rng.choice([("depth", 1, "below"), ("bed elevation", -1, "above")]),
        Writer(rng),
    )
    writer.add("lon", writer.numbers(4 + np.arange(ROWS) % 5 / 1e3, 1))
    writer.add("lat", writer.numbers(52 + np.arange(ROWS) // 5 / 1e3, 1))
    place = rng.choice(["heading", "title", "column"]) if datum else ""
    if place == "title":
        writer.titles.append(f"{name}s are {way} {datum}")
    elif place == "column":
        writer.add("vertical datum", [datum] * ROWS)
    cells = writer.numbers(sign * (depths + zero), size, rng.choice(["", "NaN", "-9999", "99999"]))
    writer.add(name + f" {way} {datum}" * (place == "heading"), cells, unit, ("heading", "title", "column"))
    writer.write(path)

    def read(**keys):
        given = SurveyFile.parse({"file": path, **keys})
        table = read_soundings(given)
        reader = SimpleNamespace(request=SimpleNamespace(datum_matters=False), notes=[], warnings=[])
        to_depths(table.values, table.said, False, given, reader)
        assert table.values == pytest.approx([*depths[:5], np.nan, *depths[6:]], abs=0.02, nan_ok=True)

    return read, {"unit": f"{size:.8f} m", "datum_m": zero, "positive": "down" if sign > 0 else "up"}


@pytest.mark.parametrize(("case", "most_asked"), [(wind_case, 0.6), (depth_case, 0.8)])
def test_right_or_asked_and_then_right(tmp_path, case, most_asked):
    asked = 0
    for seed in range(CASES):
        read, true_keys = case(random.Random(seed), path := tmp_path / "table.csv")
        try:
            try:
                read()
            except Question:
                asked += 1
                read(**true_keys)
        except (AssertionError, InputError) as error:
            pytest.fail(f"seed {seed}: {error}\n{path.read_bytes()[:700].replace(bytes(1), b'')}")
    assert 0.1 < asked / CASES < most_asked
