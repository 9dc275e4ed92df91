import gzip

import numpy as np
import pytest

from berthing.errors import InputError
from berthing.readers.winds.record import Source, read_wind_record

KNOT = 1852 / 3600
HISTORICAL = """\
#YY  MM DD hh mm WDIR WSPD GST  WVHT MWD
#yr  mo dy hr mn degT m/s  m/s     m deg
2020 03 01 00 50  99  6.1  9.0 99.00 999
2020 03 01 01 50 999 99.0 99.0 99.00 999
2020 03 01 02 50 999  7.0  9.0 99.00 120
2020 03 01 03 50 120 99.0  9.0 99.00 999
2020 03 01 04 50 360  0.0  1.0 99.00 999
"""
RECENT = """\
#YY  MM DD hh mm WDIR WSPD GST  PTDY
#yr  mo dy hr mn degT m/s  m/s   hPa
2022 06 05 13 00 280  3.0  4.0  +1.6
2022 06 05 12 50  MM   MM   MM    MM
2022 06 05 12 40  MM  0.0  1.0    MM
"""


@pytest.fixture
def read(tmp_path):
    def reading(*texts, **keys):
        paths = [tmp_path / f"wind{i}.csv" for i in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_wind_record(Source.parse({"wind_record": paths, **keys}))

    return reading


def times(record):
    return [str(time)[:16] for time in record.times]


def test_ndbc_gaps_are_left_out_and_99_degrees_is_a_direction(read):
    record = read(HISTORICAL)
    assert times(record) == ["2020-03-01T00:50", "2020-03-01T04:50"]
    assert (record.speed_mps.tolist(), record.from_deg.tolist()) == ([6.1, 0.0], [99, 0])
    assert any("3 rows lack" in note for note in record.notes)


def test_ndbc_newest_first_keeps_a_calm_that_has_no_direction(read):
    record = read(RECENT)
    assert (times(record), record.speed_mps.tolist()) == (["2022-06-05T12:40", "2022-06-05T13:00"], [0, 3])


@pytest.mark.parametrize("joined", [False, True])
def test_years_are_joined_and_repeats_count_once(read, joined):
    texts = [HISTORICAL, HISTORICAL.replace("2020", "2019"), HISTORICAL]
    record = read("".join(texts)) if joined else read(*texts)
    assert [time[:4] for time in times(record)] == ["2019", "2019", "2020", "2020"]


@pytest.mark.parametrize(
    "text",
    [
        "time,speed_kn,direction\n2021-02-03T13:00:00Z,10,90\n2021-02-03T14:00:00Z,20,225",
        "time,speed_kn,from_deg\n2021-02-03T13:00+01:00,10,90\n2021-02-03T15:00+02:00,20,225",
        "Wind speed and direction by date\n\nTime;Date;Wind dir (°);Gust (kt);Wind speed (kt)\n"
        "13:00;3 Feb 2021;90;30,5;10,0\n14:00;3 Feb 2021;225;31,5;20,0\n;;;;",
        'Date\tWind\tDir\n"Feb 3, 2021 1:00 PM"\t10 kn\tE\n"February 3, 2021 2:00 PM"\t20 kn\tSouth-west',
        "time,wspd,wdir\nUTC,km/h,degrees\n202102031300,18.52,90\n202102031400,37.04,225",
        "year,month,day,hour,speed_mps,wind_toward_deg\n2021,2,3,13,5.14444,270\n2021,2,3,14,10.28889,45",
        "id,valid,drct,sknt\nX,2021-02-03 13:00,90,10\nX,2021-02-03 13:30,M,M\nX,2021-02-03 14:00,225,20",
        "date,hour,Wind Spd (mph),Wind Dir (10s deg)\n20210203,1300,11.5078,9\n20210203,1400,23.0156,22.5",
        "timestamp,Speed [knots],Direction\n1612357200,10,90°\n1612360800,20,225°",
        "Date,TWS (kts),TWD\n44230.541667,10,90\n44230.5625,-999,-999\n44230.583333,20,225",
    ],
)
def test_tables_as_people_save_them(read, text):
    record = read(text)
    assert times(record) == ["2021-02-03T13:00", "2021-02-03T14:00"]
    assert record.speed_mps == pytest.approx([10 * KNOT, 20 * KNOT], abs=1e-3)
    assert record.from_deg.tolist() == [90, 225]


def table(
    heading="time,speed_kn,direction", first="2021-02-03 13:00,10,90", second="2021-02-03 14:00,20,225"
):
    return "\n".join([heading, first, second])


@pytest.mark.parametrize(
    ("text", "said", "mend"),
    [
        (table("time,speed,direction"), "wind_unit=", {"wind_unit": "kn"}),
        (table(first="03/02/2021 13:00,10,90", second="03/02/2021 14:00,20,9"), "dmy", {"date_order": "dmy"}),
        (table(first="02/03/21 13:00,10,90", second="02/03/21 14:00,20,9"), "mdy", {"date_order": "mdy"}),
        (
            table("time,speed a (kn),speed b (kn),dir", "2021-02-03 13:00,1,10,9", "2021-02-03 14:00,1,20,9"),
            "wind_columns.speed",
            {"wind_columns": {"speed": "speed b (kn)"}},
        ),
        (
            table("Zeit,Stärke (kn),Richtung"),
            "wind_columns.speed",
            {"wind_columns": {"time": "Zeit", "speed": "Stärke (kn)", "direction": "Richtung"}},
        ),
    ],
)
def test_two_readings_are_asked_about_and_the_mend_works(read, text, said, mend):
    with pytest.raises(InputError, match=said):
        read(text)
    record = read(text, **mend)
    assert (times(record)[0], record.speed_mps[0]) == ("2021-02-03T13:00", pytest.approx(10 * KNOT))


def test_one_date_past_the_twelfth_settles_the_order(read):
    record = read(table(first="03/02/2021 13:00,10,90", second="13/02/2021 14:00,20,225"))
    assert times(record) == ["2021-02-03T13:00", "2021-02-13T14:00"]


@pytest.mark.parametrize(
    ("text", "keys", "said"),
    [
        (table(), {"wind_unit": "mps"}, "kn and mps"),
        (table("time,wind force (Bft),direction"), {}, "Beaufort"),
        (table(second="2021-02-03 14:00,-1,225"), {}, "line 3.*no wind speed"),
        (table(second="2021-02-03 14:00,20,400"), {}, "line 3.*no wind direction"),
        (table(second="2021-02-30 14:00,20,225"), {}, "line 3: cannot read the time"),
        (table(second="2021-02-03 14:00,,225"), {}, "fewer than two"),
        (table(first="2021-02-03,10,90", second="2021-02-03,20,225"), {}, "share a time"),
        (table(second="\n".join(f"2021-02-04 {h}:00,9,{h + 9}" for h in range(24)), first=""), {}, "tens"),
        (gzip.compress(HISTORICAL.encode()), {}, "gunzip"),
    ],
)
def test_refusals(read, text, keys, said):
    with pytest.raises(InputError, match=said):
        read(text, **keys)


def test_speeds_are_brought_to_ten_metres(read):
    # (10 / 4)^0.11 and (10 / 100)^0.11.
    assert read(table(), anemometer_height_m=4).speed_mps[0] == pytest.approx(10 * KNOT * 1.10605, rel=1e-4)
    assert read(table("time,wind_speed_100m (m/s),dir")).speed_mps[0] == pytest.approx(7.7625, rel=1e-4)


def test_coverage_counts_each_hour_of_the_calendar_once_and_a_dead_anemometer_is_doubted(read):
    hours = [np.datetime64(f"{year}-01-01T00:00") + 60 * np.arange(73 * 24) for year in (2021, 2022)]
    record = read("time,speed_kn,dir\n" + "\n".join(f"{time},0,0" for time in np.concatenate(hours)))
    assert record.year_covered == pytest.approx(0.2)
    assert ["only 20% of a year" in record.warnings[0], "exactly 0" in record.warnings[1]] == [True, True]


def test_files_that_interleave_may_be_two_stations(read):
    other = table(first="2021-02-03 13:03,1,90", second="2021-02-03 14:03,2,225")
    assert "two stations" in read(table(), other).warnings[0]
    assert "two stations" not in read(table(), other.replace("2021", "2022")).warnings[0]


def test_a_light_wind_that_is_called_calm_or_variable_is_kept(read):
    text = table("time,speed_mps,dir (10s deg)", "2021-02-03 13:00,0.2,calm", "2021-02-03 14:00,2,99")
    assert (read(text).speed_mps.tolist(), np.isnan(read(text).from_deg).all()) == ([0.2, 2], True)
