import contextlib
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

from berthing import InputError
from berthing.readers.logs import read_log, read_logs
from berthing.readers.logs.velocities import noise_level

T = np.arange(200.0)
# A steady turn to starboard through north, with the bow inside the circle.
U, V, R = 3.0, -0.5, math.radians(0.5)
PSI = math.radians(300) + R * T
PLACE = (U + 1j * V) / (1j * R) * (np.exp(1j * PSI) - np.exp(1j * PSI[0]))
STATES = np.column_stack(np.broadcast_arrays(PLACE.real, PLACE.imag, PSI, U, V, R))
CONTROLS = np.column_stack(np.broadcast_arrays(np.radians(np.where(T < 100, 20, -10)), 1.5, 4.0, 0.0))
VELOCITIES = ["u_mps", "v_mps", "r_degps"]


@pytest.fixture
def table():
    states = STATES * [1, 1, 180 / math.pi, 1, 1, 180 / math.pi]
    table = pd.DataFrame(
        np.column_stack([T, states]), columns=["t_s", "north_m", "east_m", "heading_deg", *VELOCITIES]
    )
    table["heading_deg"] %= 360
    controls = {"rudder_deg": np.degrees(CONTROLS[:, 0]), "propeller_rps": 1.5, "bow_thruster_rps": 4.0}
    return table.assign(**controls, wind_mps=10.0, wind_from_deg=90.0)


@pytest.fixture
def read(tmp_path, nanko):
    def run(table, mapping=None, ship=nanko.ship, **options):
        text = table if isinstance(table, str) else table.to_csv(index=False, **options)
        (tmp_path / "log.csv").write_text(text, encoding="utf-8")
        return read_log(tmp_path / "log.csv", ship, mapping, bridge_s=3.0)

    return run


def assert_is_the_turn(log, tolerance=1e-6):
    assert log.t == pytest.approx(T, abs=1e-5)
    assert log.states == pytest.approx(STATES, abs=tolerance)
    assert log.controls == pytest.approx(CONTROLS)
    assert log.wind[:, 0] * np.exp(1j * log.wind[:, 1]) == pytest.approx(10j)
    assert log.warnings == ()


@pytest.mark.parametrize(
    ("old", "new", "factor"),
    [
        ("t_s", "time", 1),
        ("t_s", "Time [ms]", 1000),
        ("north_m", "Northing (ft)", 1 / 0.3048),
        ("heading_deg", "HDG (°)", 1),
        ("heading_deg", "heading", 1),
        ("u_mps", "u [kn]", 3600 / 1852),
        ("r_degps", "ROT (°/min)", 60),
        ("rudder_deg", "RudderAngle_rad", math.pi / 180),
        ("propeller_rps", "RPM", 60),
        ("bow_thruster_rps", "bow_thruster_rpm", 60),
        ("wind_mps", "TWS (km/h)", 3.6),
    ],
)
def test_names_and_units(read, table, old, new, factor):
    table[new] = table.pop(old) * factor
    assert_is_the_turn(read(table))


def test_a_row_of_units_under_a_title(read, table):
    table["propeller_rps"] *= 60
    table["rudder_deg"] %= 360
    head = "Date;2024-05-31;Time;12:00\n"
    head += "time;north;east;heading;u;v;r;rudder;propeller;bow thruster;wind;wind from\n"
    units = "[s];[m];[m];[°];[m/s];[m/s];[°/s];[°];[1/min];[rps];[m/s];[deg]\n"
    assert_is_the_turn(read(head + units + table.to_csv(index=False, header=False, sep=";", decimal=",")))
    with pytest.raises(InputError, match=r"'pct' is not known.*units.rudder="):
        read(
            head
            + units.replace("[°];[1/min]", "[%];[1/min]")
            + table.to_csv(index=False, header=False, sep=";", decimal=",")
        )


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y-%m-%d %H:%M:%S+09:00",
        "%d.%m.%Y %H:%M:%S",
        "%m/%d/%Y %I:%M:%S %p",
        "%d-%b-%y %H:%M:%S",
        "%H:%M:%S",
        "%H%M%S",
    ],
)
def test_timestamps_across_midnight(read, table, form):
    stamps = pd.Timestamp("2024-01-02 23:58:30") + pd.to_timedelta(table.pop("t_s"), "s")
    assert_is_the_turn(read(table.assign(timestamp=stamps.dt.strftime(form))))


@pytest.mark.parametrize("per_second", [1, 1000, 10**9])
def test_unix_times(read, table, per_second):
    assert_is_the_turn(
        read(table.assign(timestamp=(1_717_000_000 + table.pop("t_s").astype(int)) * per_second))
    )


def test_a_spreadsheets_dates(read, table):
    assert_is_the_turn(read(table.assign(time=45443.999 + table.pop("t_s") / 86400)))


def test_rows_newest_first_or_repeated(read, table):
    assert_is_the_turn(read(table[::-1]))
    assert_is_the_turn(read(table.loc[table.index.repeat(2)]))


def test_a_map_gives_names_units_signs_and_constants(read, table):
    table = table.assign(Ruder=-table.pop("rudder_deg"), Welle=60 * table.pop("propeller_rps"), u_mps=0.0)
    mapping = {"rudder_deg": "-Ruder", "propeller_rpm": "Welle", "bow_thruster_rpm": "240", "u_mps": None}
    assert_is_the_turn(read(table.drop(columns="bow_thruster_rps"), mapping), 1e-5)


def test_latitudes_and_longitudes_without_velocities(read, table):
    start = np.ones(len(T))
    lon, lat, _ = Geod(ellps="WGS84").fwd(179.999 * start, -35 * start, np.angle(PLACE, deg=True), abs(PLACE))
    lat[50] = lon[50] = 0.0
    log = read(table.drop(columns=["north_m", "east_m", *VELOCITIES]).assign(Latitude=lat, Longitude=lon))
    assert_is_the_turn(log, 0.02)
    assert "derived from the positions and headings: u_mps, v_mps, r_degps" in log.notes


def test_derived_velocities_are_smoothed_as_the_noise_requires(read, table):
    table[["north_m", "east_m"]] += np.random.default_rng(0).normal(0, 0.5, (len(T), 2))
    errors = read(table.drop(columns=VELOCITIES)).states[:, 3:5] - [U, V]
    # Plain differences would be out by 0.35 m/s.
    assert np.abs(errors).mean() < 0.03


def test_a_fix_repeated_until_the_next_is_one_fix(read, table):
    table[["north_m", "east_m"]] = STATES[T.astype(int) // 3 * 3, :2]
    assert read(table).states[:198] == pytest.approx(STATES[:198], abs=0.03)


def test_apparent_wind(read, table):
    upwind = 10j * np.exp(-1j * PSI) + U + 1j * V
    table = table.drop(columns=["wind_mps", "wind_from_deg"])
    assert_is_the_turn(read(table.assign(aws_mps=abs(upwind), awa_deg=np.angle(upwind, deg=True))))


@pytest.mark.parametrize("hole", ["", "NaN", "#N/A", "-9999"])
def test_short_holes_are_filled(read, table, hole):
    table = table.astype(object)
    table.loc[[30, 120], "north_m":] = hole
    table.loc[100:150, "u_mps"] = hole
    table.loc[98:99, "rudder_deg"] = hole
    log = read(table)
    assert_is_the_turn(log, 0.02)
    assert log.stretches == (slice(0, 200),)


@pytest.mark.parametrize("blank", [True, False])
def test_no_window_spans_a_dropout(read, table, blank):
    table.loc[80:99, "east_m"] = np.nan
    log = read(table if blank else table.dropna())
    assert [(log.t[w][0], log.t[w][-1]) for w in log.windows(10, 40)] == [(10, 50), (100, 140), (140, 180)]
    assert any(note.startswith("21 s left out") for note in log.notes)


def test_what_is_not_read_is_listed(read, table):
    notes = read(table.rename(columns={"bow_thruster_rps": "BT"}).assign(depth_m=12)).notes
    assert notes == (
        "not logged, and taken as stopped: bow_thruster_rps, stern_thruster_rps",
        "columns not read: BT, depth_m",
    )


def test_controls_are_the_ships_own(read, table, nanko):
    pod = {"kind": "azimuth", "x_m": -60, "thrust_kN": 200}
    ship = nanko.ship.replace(
        propeller=None, rudder=None, bow_thruster=None, stern_thruster=None, actuators={"pod": pod}
    )
    log = read(table.assign(**{"Pod angle (°)": 270, "pod_N": 5e4}), ship=ship)
    assert log.controls[0] == pytest.approx([5e4, -math.pi / 2])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.assign(propeller_rps=10), "propeller_rps reaches 10, far past the ship's limit of 2.08"),
        (lambda t: t.assign(u_mps=U / 0.5144), "does not bear out u_mps;"),
        (lambda t: t.assign(v_mps=-V), "does not bear out v_mps;"),
        (lambda t: t.assign(heading_deg=t.heading_deg + 90).drop(columns=VELOCITIES), "more sideways"),
    ],
)
def test_warnings(read, table, change, message):
    (warning,) = read(change(table)).warnings
    assert message in warning


@pytest.mark.parametrize(
    ("change", "mapping", "message"),
    [
        (
            lambda t: t.rename(columns={"t_s": "Zeit"}),
            None,
            "no values of t_s.*columns.t_s=Zeit .*unknown columns: Zeit .0.0..$",
        ),
        (lambda t: t.rename(columns={"rudder_deg": "Ruder"}), None, "no values of rudder_deg"),
        (lambda t: t.rename(columns={"north_m": "x", "east_m": "y"}), None, "no values of north_m"),
        (lambda t: t.drop(columns="wind_from_deg"), None, "no values of wind_from_deg"),
        (lambda t: t.rename(columns={"propeller_rps": "propeller"}), None, "unit of propeller.*rps, rpm"),
        (lambda t: t.assign(rudder=t.pop("rudder_deg") / 40), None, "unit of rudder"),
        (lambda t: t.rename(columns={"u_mps": "STW [kn]"}), {"u_mps": "STW [kn]"}, "both mps and kn"),
        (lambda t: t, {"heading_deg": "heding_deg"}, "no column 'heding_deg'; did you mean"),
        (lambda t: t, {"ruder_deg": "a"}, "did you mean 'rudder_deg'"),
        (lambda t: t.assign(t_s=T % 150), None, "line 152: the time runs backwards"),
        (lambda t: t.assign(t_s=np.sqrt(T) // 1), None, "more decimals"),
        (lambda t: t.assign(t_s="12:05"), None, "line 2: cannot read the time '12:05'"),
        (lambda t: t.set_axis(list("abcdefghijkl"), axis=1), None, "columns that we know among a, b, c"),
    ],
)
def test_refusals(read, table, change, mapping, message):
    with pytest.raises(InputError, match=message):
        read(change(table), mapping)


def test_folders_are_searched_through(tmp_path, table, nanko):
    for name in ("day1/run.csv", "day2/run.CSV", "day2/._run.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        table.to_csv(tmp_path / name, index=False)
    (tmp_path / "index.csv").write_text("run,date,remark\n1,2024-05-31,calm\n")
    logs, others = read_logs(tmp_path, nanko.ship)
    assert (list(logs), others) == (["day1/run", "day2/run"], [tmp_path / "index.csv"])


SCRAPS = st.sampled_from(
    [b"", b"1e999", b"1e300", b"NaN", b'"', b",", b"\n", b"-", b"9", b":", b"\x00"]
) | st.binary(max_size=3)


@pytest.mark.parametrize("stamped", [False, True])
@given(edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 60), SCRAPS), min_size=1, max_size=3))
def test_damaged_logs_are_sound_or_refused(tmp_path, table, nanko, stamped, edits):
    rows = table[:4].round(2)
    data = (
        (rows.assign(t_s=[f"2024-05-31 12:00:0{i}" for i in range(4)]) if stamped else rows)
        .to_csv(index=False)
        .encode()
    )
    for where, cut, scrap in edits:
        at = int(where * len(data))
        data = data[:at] + scrap + data[at + cut :]
    (tmp_path / "log.csv").write_bytes(data)
    with contextlib.suppress(InputError):
        log = read_log(tmp_path / "log.csv", nanko.ship)
        assert np.isfinite(np.column_stack([log.t, log.states, log.controls])).all()
        assert (np.diff(log.t) > 0).all()


def test_noise_level_of_each_column():
    smooth = np.linspace(0, 30, 20_000)[:, None] ** 2
    noise = np.random.default_rng(0).normal(0, [0.5, 3], (20_000, 2))
    assert noise_level(smooth + noise) == pytest.approx([0.5, 3], rel=0.04)


def test_columns_are_taken_by_number_under_titles(read, table):
    text = "Towing tank\n150 24.5 10.1 0.83\n\n" + table.to_csv(index=False, header=False, sep=" ").replace(
        " ", " \t "
    )
    with pytest.raises(InputError, match=r"no header.* 12 columns.*columns.t_s=1 "):
        read(text)
    numbers = {name: str(i) for i, name in enumerate(table, 1)}
    assert_is_the_turn(read(text, numbers))
    assert_is_the_turn(read(text, numbers | {"propeller_rps": "1.5"}))
    assert_is_the_turn(read(table, numbers, header=[str(i) for i in range(1, 13)], sep=";", decimal=","))
    for wrong, message in (("0", "count from 1 to 12"), ("2", "both column 2")):
        with pytest.raises(InputError, match=message):
            read(text, numbers | {"propeller_rps": wrong})


def test_a_header_between_spaces_keeps_to_its_columns(read, table):
    body = table.to_csv(index=False, header=False, sep=" ")
    header = "# " + " ".join(" [".join(name.rsplit("_", 1)) + "]" for name in table)
    assert_is_the_turn(read(f"{header}\n{body}"))
    with pytest.raises(InputError, match="13 words in its header and only 12 columns"):
        read(f"elapsed {' '.join(table)}\n{body}")


def test_folders_hold_dat_files_and_things_that_are_no_logs(tmp_path, table, nanko):
    (tmp_path / "bridge.log").write_text("$GPHDT,274.07,T*03\n$GPROT,35.6,A*01\n")
    (tmp_path / "raw.dat").write_bytes(b"\x01\x00\x02\x03\x04\x05\x06\x07\x08")
    with pytest.raises(InputError, match="NMEA sentences"):
        read_logs(tmp_path, nanko.ship)
    table.to_csv(tmp_path / "run.dat", index=False, sep="\t")
    logs, others = read_logs(tmp_path, nanko.ship)
    assert (list(logs), len(others)) == (["run"], 2)


@pytest.mark.parametrize(("step", "form"), [(0.75, "{:.2E}"), (13, "{:.2E}"), (0.1, "{:.0f}")])
def test_rounded_times_are_spread_evenly(read, table, step, form):
    log = read(table.assign(t_s=[form.format(t) for t in step * T]))
    assert log.t == pytest.approx(step * T, abs=step / 4)


def test_a_lost_row_is_not_taken_for_rounding(read, table):
    assert read(table.drop(index=100)).t == pytest.approx(np.delete(T, 100))


def test_units_in_cells_are_converted_or_refused(read, table):
    feet = [f"{north / 0.3048:.9f} ft" for north in table["north_m"]]
    assert_is_the_turn(read(table.assign(north_m=feet, propeller_rps="90 rpm")))
    with pytest.raises(InputError, match="line 2: propeller_rps is '90 kn'"):
        read(table.assign(propeller_rps="90 kn"))


def test_a_ship_that_turns_against_its_rudder_is_told_the_mend(read, table):
    steady = table.assign(Delta_rad=-0.3).drop(columns="rudder_deg")
    assert read(steady).misread.endswith("give columns.rudder_rad=-Delta_rad")
    mended = read(steady, {"rudder_rad": "-Delta_rad"})
    assert (mended.warnings, mended.controls[0, 0]) == ((), pytest.approx(0.3))
    insisted = read(steady, {"rudder_rad": "Delta_rad"})
    assert (insisted.misread, len(insisted.warnings)) == (None, 1)


def test_a_title_that_names_quantities_is_not_the_header(read, table):
    assert_is_the_turn(read("Test of time, heading and rudder\n" + table.to_csv(index=False)))


@pytest.mark.parametrize("words", ["float", "As the logger saw it"])
def test_a_row_that_describes_the_columns_is_no_part_of_their_names(read, table, words):
    head, body = table.to_csv(index=False).split("\n", 1)
    assert_is_the_turn(read("\n".join([head, ",".join([words] * table.shape[1]), body])))
