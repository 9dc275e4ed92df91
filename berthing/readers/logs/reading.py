"""From a file, or a folder of them, to logs."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from berthing.errors import InputError
from berthing.physics.actuators.tunnel import Tunnel
from berthing.physics.controls import Control
from berthing.readers.logs import quantities as q
from berthing.readers.logs.clock import log_times, merge_rows, spread_evenly
from berthing.readers.logs.doubts import doubts_about_controls, doubts_about_motion, turns_against_rudder
from berthing.readers.logs.log import Log, bridged, stretches
from berthing.readers.logs.sheet import CSV_ENDINGS, LogSheet
from berthing.readers.logs.velocities import derived_velocities
from berthing.readers.tables.keys import TableKeys
from berthing.readers.tables.layout import NoTable
from berthing.readers.tables.quantities import Quantity
from berthing.scenario.frame import Origin
from berthing.scenario.ship import Ship
from berthing.units import Array, wrap

_ENDINGS = (*CSV_ENDINGS, ".dat", ".txt", ".log", ".asc", ".prn", ".nmea")
_VELOCITIES = (q.SURGE, q.SWAY, q.YAW_RATE)
# A mapping stands for the key `columns` alone.
LogKeys = TableKeys | Mapping[str, str | None] | None


def read_logs(
    path: Path, ship: Ship, mapping: LogKeys = None, bridge_s: float = 0.0
) -> tuple[dict[str, Log], list[Path]]:
    """The logs in a file or anywhere under a folder, by name, and the tables there that are no logs."""
    if not path.is_dir():
        return {path.stem: read_log(path, ship, mapping, bridge_s)}, []
    logs, others = {}, {}
    for file in sorted(path.rglob("*")):
        inner = file.relative_to(path)
        if (
            file.suffix.lower() in _ENDINGS
            and file.is_file()
            and not any(part.startswith(".") for part in inner.parts)
        ):
            name = inner.with_suffix("").as_posix()
            try:
                logs[inner.as_posix() if name in logs else name] = read_log(file, ship, mapping, bridge_s)
            except NoTable as error:
                others[file] = error
    if not logs:
        if others:
            raise others[max(others, key=lambda file: file.stat().st_size)]
        raise InputError(f"log: {path} holds no CSV, .dat or .txt file; give a log or a folder of them")
    return logs, list(others)


def read_log(path: Path, ship: Ship, mapping: LogKeys = None, bridge_s: float = 0.0) -> Log:
    """Gaps up to `bridge_s`, and single lost samples, are filled in. Longer ones are dropouts."""
    controls = q.control_quantities(ship.controls)
    keys = mapping if isinstance(mapping, TableKeys) else TableKeys.parse({"columns": mapping})
    sheet = LogSheet(path, [*q.MOTION, *controls], keys)
    times = log_times(sheet)
    wind = next((pair for pair in (q.TRUE_WIND, q.APPARENT_WIND) if any(map(sheet.has, pair))), ())
    optional = _optional_controls(ship)
    orders = [quantity for quantity in controls if sheet.has(quantity) or quantity.key not in optional]
    read = dict(zip((q.NORTH, q.EAST), _positions(sheet).T, strict=True))
    read |= {each: sheet.in_si(each) for each in (q.HEADING, *_logged_velocities(sheet), *wind, *orders)}
    t, read = _synchronised(sheet, times, read, orders, bridge_s)
    parts = stretches(t, bridge_s)

    poses = np.column_stack([read[q.NORTH], read[q.EAST], read[q.HEADING]])
    derived = np.vstack([derived_velocities(t[part], poses[part], ship) for part in parts])
    logged = np.column_stack([read.get(quantity, np.full(len(t), np.nan)) for quantity in _VELOCITIES])
    states = np.hstack([poses, np.where(np.isnan(logged), derived, logged)])
    settings = np.column_stack(
        [_setting(control, read.get(each), len(t)) for each, control in controls.items()]
    )
    air = np.column_stack([read[quantity] for quantity in wind]) if wind else None
    if air is not None and wind is q.APPARENT_WIND:
        air = _true_wind(air, states)

    unlogged = [quantity.key for quantity in _VELOCITIES if quantity not in read]
    stopped = [control.key for each, control in controls.items() if each not in read and not control.fixed]
    unread = [name for i, name in enumerate(sheet.table.headings) if name and i not in sheet.read]
    notes = [
        *dict.fromkeys(sheet.notes),
        unlogged and f"derived from the positions and headings: {', '.join(unlogged)}",
        stopped and f"not logged, and taken as stopped: {', '.join(stopped)}",
        not wind and "no wind_mps and wind_from_deg, so the air is taken as calm",
        unread and f"columns not read: {', '.join(unread)}",
    ]
    warnings = (*doubts_about_controls(settings, ship), *doubts_about_motion(states[:, 3:], derived, ship))
    log = Log(t, states, settings, air, parts, tuple(str(note) for note in notes if note), warnings)
    rudders = [quantity for quantity, control in controls.items() if control.is_rudder]
    mends = [mend for quantity in rudders if (mend := sheet.turned_round(quantity))]
    if not (mends and turns_against_rudder(log, ship)):
        return log
    doubt = (
        "the ship turns against its rudder; here starboard rudder is positive, so if the log counts port"
        f" positive, as some basins do, give {' '.join(mends)}"
    )
    stated = any(rudder in sheet.mapped for rudder in rudders)
    return replace(log, warnings=(*warnings, doubt), misread=None if stated else doubt)


def _optional_controls(ship: Ship) -> set[str]:
    """Side thrusters lie idle through most trials, so a log may leave them out."""
    actuation = ship.actuation()
    tunnels = {part.drive for part in actuation.mounted if isinstance(part.actuator, Tunnel)}
    return {control.key for i, control in enumerate(actuation.controls) if control.fixed or i in tunnels}


def _setting(control: Control, values: Array | None, count: int) -> Array:
    if values is None:
        return np.full(count, control.idle * control.to_si)
    # A rudder at 350° is 10° to port.
    middle = control.to_si * (control.low + control.high) / 2
    return middle + wrap(values - middle) if control.is_angle else values


def _synchronised(
    sheet: LogSheet, times: Array, read: dict[Quantity, Array], held: Sequence[Quantity], bridge_s: float
) -> tuple[Array, dict[Quantity, Array]]:
    """The times at which all is known, or can be filled in, and the values there. Velocities may stay NaN."""
    table, values = sheet.table, np.column_stack(list(read.values()))
    if (even := spread_evenly(times, values)) is not None:
        sheet.notes.append(f"the times are rounded, and are spread evenly, {even[1] - even[0]:.4g} s apart")
        times = even
    t, values = merge_rows(table, times, values)
    _drop_repeated_fixes(t, values[:, :2], bridge_s)
    filled = {
        each: bridged(t, column, bridge_s, hold=each in held, angle=each.unit == "rad")
        for each, column in zip(read, values.T, strict=True)
    }
    holes = {each.key: np.isnan(column) for each, column in filled.items() if each not in _VELOCITIES}
    whole, cause = ~np.any(list(holes.values()), axis=0), ", ".join(key for key in holes if holes[key].any())
    if whole.sum() < 2:
        raise InputError(
            f"{table.path} has fewer than two times with every value; fill in {cause or 'more rows'}"
        )
    lost = np.ptp(t) - sum(np.ptp(t[whole][part]) for part in stretches(t[whole], bridge_s))
    if lost > max(bridge_s, 1e-6):
        sheet.notes.append(f"{lost:.4g} s left out for dropouts{cause and ' in '}{cause}")
    return t[whole], {each: column[whole] for each, column in filled.items()}


def _positions(sheet: LogSheet) -> Array:
    """Rows of (north, east). Latitudes and longitudes become metres from the first fix."""
    if all(map(sheet.has, (q.NORTH, q.EAST))) or not any(map(sheet.has, (q.LATITUDE, q.LONGITUDE))):
        return np.column_stack([sheet.in_si(q.NORTH), sheet.in_si(q.EAST)])
    lat, lon = sheet.values(q.LATITUDE), sheet.values(q.LONGITUDE)
    # A receiver without a fix reports 0°N 0°E.
    fixed = np.isfinite(lat + lon) & ((lat != 0) | (lon != 0))
    points = np.full((len(lat), 2), np.nan)
    if fixed.any():
        origin = Origin.parse({"lat": lat[fixed][0], "lon": lon[fixed][0]}, str(sheet.table.path))
        points[fixed] = origin.to_local(lon[fixed], lat[fixed])
    return points


def _logged_velocities(sheet: LogSheet) -> list[Quantity]:
    """One without a unit is better derived than guessed, and a lone V may be the speed, not the sway."""
    logged = [
        one
        for one in _VELOCITIES
        if any(column.said.units or sheet.given(one).units for column in sheet.candidates(one))
    ]
    return [quantity for quantity in logged if quantity is not q.SWAY or q.SURGE in logged]


def _drop_repeated_fixes(t: Array, points: Array, bridge_s: float) -> None:
    """A logger that is faster than its receiver repeats each fix until the next comes."""
    repeats = np.append(False, (np.diff(points, axis=0) == 0).all(axis=1))
    fix = np.cumsum(~repeats) - 1
    brief = (np.diff(t[~repeats], append=np.inf) <= bridge_s)[fix]
    if (repeats & brief).mean() > 1 / 3:
        points[repeats & brief] = np.nan


def _true_wind(apparent: Array, states: Array) -> Array:
    """From the speed and the angle off the bow that the ship's own anemometer reads."""
    upwind = apparent[:, 0] * np.exp(1j * apparent[:, 1]) - (states[:, 3] + 1j * states[:, 4])
    return np.column_stack([np.abs(upwind), states[:, 2] + np.angle(upwind)])
