"""Every condition and cost. A new one is a module of its own and a line here."""

from functools import reduce
from importlib import import_module
from typing import Any

import numpy as np

from berthing.conditions.condition import Condition
from berthing.errors import InputError
from berthing.record import suggest
from berthing.scenario import checks
from berthing.scenario.scenario import Scenario
from berthing.units import Array

# Each class, and the keys of a scenario that set it. Its module is imported only if one of them is set.
# Keys joined by & must be set together.
CONDITIONS = {
    "berthing.conditions.land.Land": "port",
    "berthing.conditions.traffic.Traffic": "traffic.ships",
    "berthing.conditions.stand_off.StandOffs": (
        "problem.solid_fenders&alongside practice.clearance_B port.min_clearance_m"
    ),
    "berthing.conditions.gate.Gate": "ends_at_gate",
    "berthing.conditions.speed.PortLimits": "port.approach_limit port.speed_zones",
    "berthing.conditions.speed.SpeedTable": "speed_table",
    "berthing.conditions.keel_clearance.KeelClearance": "port.depth_m port.depths port.nautical",
    "berthing.conditions.closing.ClosingSpeed": "side_to",
    "berthing.conditions.boats.BoatRoom": "actuation.boats",
    "berthing.conditions.slewing.Slewing": "actuation.slewing_all_round",
    "berthing.conditions.engine.Telegraph": "practice.telegraph",
    "berthing.conditions.engine.Reversals": "practice.max_reversals",
    "berthing.conditions.engine.StopBetween": "practice.stop_between_s",
    "berthing.conditions.engine.EndStopped": "practice.end_stopped&inbound",
    "berthing.conditions.water_speed.AsternHeadway": "practice.astern_below_kn",
    "berthing.conditions.water_speed.ThrusterSpeed": "practice.thrusters_below_kn",
    "berthing.conditions.water_speed.BoatSpeed": "practice.tugs_below_kn",
    "berthing.conditions.quay.AlongQuay": "practice.along_quay_kn&alongside",
    "berthing.conditions.quay.NearQuayStep": "practice.near_quay_step&alongside",
    "berthing.conditions.rudder_rate.RudderRate": "practice.rudder_rate_degps",
    "berthing.conditions.energy.EnergyLimit": "energy_limit_kwh",
    "berthing.conditions.limits.Limits": "path_limits",
    "berthing.conditions.costs.Effort": "costs.effort",
    "berthing.conditions.costs.Changes": "costs.changes",
    "berthing.conditions.costs.Comfort": "costs.comfort",
    "berthing.conditions.failsafe.FailSafe": "failsafe",
    "berthing.conditions.back_off.BackOff": "conditions.back_off",
    "berthing.conditions.own.OwnFunctions": "own.constraints own.costs",
}


def _is_set(scenario: Scenario, key: str) -> bool:
    if "&" in key:
        return all(_is_set(scenario, part) for part in key.split("&"))
    value: Any = scenario
    for name in key.split("."):
        value = value.get(name) if isinstance(value, dict) else getattr(value, name, None)
    return value is not None and value is not False and value not in ((), {})


def conditions_of(scenario: Scenario) -> list[Condition]:
    keys = [key for own in CONDITIONS.values() for key in own.split()]
    for name in scenario.conditions:
        if f"conditions.{name}" not in keys:
            known = [key.split(".")[1] for key in keys if key.startswith("conditions.")]
            mend = suggest(name, known) if known else "install the version of berthing that declares it"
            raise InputError(f"conditions.{name} is no known condition; {mend}")
    chosen = [path for path, own in CONDITIONS.items() if any(_is_set(scenario, key) for key in own.split())]
    paths = [path.rpartition(".") for path in chosen]
    return [getattr(import_module(module), name)(scenario) for module, _, name in paths]


def check(scenario: Scenario, ends_only: bool = False) -> None:
    """Raise InputError with the faults that rule out every plan, before anything is compiled."""
    (checks.check_ends if ends_only else checks.check)(scenario)
    if faults := [fault for condition in conditions_of(scenario) for fault in condition.refusals()]:
        raise InputError("\n".join(faults))


def speed_cap(scenario: Scenario, points: Array) -> Array:
    """About the greatest speed in m/s that the conditions allow at each (north, east)."""
    caps = [cap for condition in conditions_of(scenario) if (cap := condition.speed_cap(points)) is not None]
    return reduce(np.minimum, caps, np.full(len(points), np.inf))


def search_limits(scenario: Scenario) -> Array:
    """The least and the greatest commands that a search may try."""
    return reduce(lambda limits, own: own.narrowed(limits), conditions_of(scenario), scenario.limits)
