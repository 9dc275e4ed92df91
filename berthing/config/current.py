"""The `current` keys to the current that a scenario stores."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from berthing.config.current_field import CurrentZone, Reach, file_field, zoned_field
from berthing.config.ports import in_metres
from berthing.errors import InputError
from berthing.readers.currents.request import Request
from berthing.readers.tables.keys import TableKeys
from berthing.record import Bearing, NonNegative, Number, Whole
from berthing.scenario.current import Current, CurrentField
from berthing.scenario.scenario import Scenario
from berthing.simulation.trim import top_speed
from berthing.units import KNOT
from berthing.verification.coverage import current_gap

# Shares of a ship's top speed through the water: the most that it works up to in a port, the paper's 6 kn of
# 8 kn at the exit, and the least that is asked of it over the ground.
_ATTAINABLE, _AT_EXIT, _LEAST = 0.9, 0.75, 0.1


class _Keys(TableKeys):
    speed_mps: NonNegative | None = None
    toward_deg: Bearing | None = None
    file: Path | None = None
    time: Whole | str | None = None
    crs: str | None = None
    depth_m: NonNegative | None = None
    variables: tuple[str, str] | None = None
    zones: tuple[CurrentZone, ...] = ()
    scale: Number = 1.0


class BuiltCurrent(NamedTuple):
    current: Current
    notes: list[str]
    warnings: list[str]


def build_current(given: Any, scenario: Scenario, where: str = "current") -> BuiltCurrent:
    """The scenario's own current with the keys laid over it, which must cover the route."""
    port, route = scenario.port, scenario.route.points
    built = current_over(
        given, Reach(port.origin, scenario.water, route, scenario.ship, scenario.current), where
    )
    if built.current.field and (gap := current_gap(built.current, port, route, "the route")):
        raise InputError("\n".join([gap, *built.notes]))
    return built


def current_over(given: Any, reach: Reach, where: str = "current") -> BuiltCurrent:
    """The water's own current, with the keys that are not null laid over it.

    A file or a speed replaces it, zones are blended into what results, and `scale` multiplies the whole.
    """
    keys = _parsed(given, reach, where)
    notes: list[str] = []
    warnings: list[str] = []
    if keys.file:
        current = _from_file(keys, keys.file, reach, notes, warnings)
    else:
        current = _uniform(keys, reach, where)
    if keys.zones:
        current = Current(field=zoned_field(current, keys.zones, reach, warnings))
    if keys.scale != 1 and current.top_speed:
        current = _scaled(current, keys.scale, where)
        notes.append(f"{where}: scaled by {keys.scale:g}" + ", which reverses it" * (keys.scale < 0))
    return BuiltCurrent(current, notes, warnings)


def stemming_exit_kn(scenario: Scenario) -> float | None:
    """A lower exit speed over the ground, where a field's foul stream puts the scenario's out of reach."""
    if scenario.inbound or not scenario.current.varies:
        return None
    north, east, heading, speed, *_ = scenario.goal
    foul = -float(scenario.current.velocity((north, east)) @ (math.cos(heading), math.sin(heading)))
    top = top_speed(scenario.ship_at_depth) * math.sqrt(1 - scenario.reserve)
    if not speed <= _ATTAINABLE * top < speed + foul:
        return None
    lowered = max(_AT_EXIT * top - foul, _LEAST * top)
    return float(f"{lowered / KNOT:.2g}") if lowered < speed else None


def _parsed(given: Any, reach: Reach, where: str) -> _Keys:
    if isinstance(given, Mapping):
        given = {key: value for key, value in given.items() if value is not None}
        if isinstance(zones := given.get("zones"), list):
            origin = reach.origin
            given["zones"] = [in_metres(zone, origin, f"{where}.zones.{i}") for i, zone in enumerate(zones)]
        if hasattr(given.get("time"), "isoformat"):
            given["time"] = given["time"].isoformat()
    keys = _Keys.parse(given, where)
    if keys.file and keys.speed_mps:
        raise InputError(f"{where} has both a file and a speed; leave one out")
    for key in ("time", "crs", "depth_m", "variables", *TableKeys.model_fields):
        if getattr(keys, key) not in (None, {}) and not keys.file:
            raise InputError(f"{where}.{key} says how to read a file; add {where}.file, or leave it out")
    return keys


def _uniform(keys: _Keys, reach: Reach, where: str) -> Current:
    own, changes = reach.current, keys.model_dump(include={"speed_mps", "toward_deg"}, exclude_none=True)
    if not changes:
        return own
    if keys.speed_mps and keys.toward_deg is None and not own.speed_mps:
        raise InputError(f"{where} has no direction, and the plan has no uniform current; add toward_deg")
    if keys.speed_mps is None and own.field:
        raise InputError(f"{where} has no speed, and the plan has no uniform current; add speed_mps")
    return Current.parse({"speed_mps": own.speed_mps, "toward_deg": own.toward_deg} | changes, where)


def _from_file(keys: _Keys, file: Path, reach: Reach, notes: list[str], warnings: list[str]) -> Current:
    request = Request(
        file.expanduser(),
        reach.origin,
        reach.window,
        reach.ship.draft_m if keys.depth_m is None else keys.depth_m,
        keys.time,
        keys.crs,
        keys.variables,
        keys,
    )
    current = Current(field=file_field(request, reach))
    speeds = np.linalg.norm(current.velocity(reach.route), axis=1)
    fastest, place = (speeds.max(), " on the route") if len(speeds) else (current.top_speed, "")
    said = [*request.notes, f"up to {fastest:.2f} m/s ({fastest / KNOT:.1f} kn){place}"]
    notes.append(f"current: {file.name}: {'; '.join(said)}")
    warnings += [f"current: {file.name}: {warning}" for warning in request.warnings]
    return current


def _scaled(current: Current, factor: float, where: str) -> Current:
    if field := current.field:
        return Current(
            field=CurrentField.of(field.source, *field.axes, factor * field.velocities, field.covered)
        )
    toward = (current.toward_deg + 180) % 360 if factor < 0 else current.toward_deg
    return Current.parse({"speed_mps": abs(factor) * current.speed_mps, "toward_deg": toward}, where)
