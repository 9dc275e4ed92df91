"""What Froude similarity does to the default speeds, in words."""

import math

from berthing.config.compose import Config
from berthing.scenario.alongside import Face
from berthing.scenario.port import Port
from berthing.scenario.practice import FULL_SIZE_M
from berthing.scenario.scenario import Scenario
from berthing.scenario.ship import Ship


def default_speed_key(config: Config, scenario: Scenario) -> str:
    """The key of the speed at which the ship passes the entrance, or nothing if the user has set that."""
    key = "entry_speed_kn" if scenario.inbound else "exit_speed_kn"
    return key if config["problem"].get(key) is None and not (scenario.start and scenario.inbound) else ""


def scaling_notes(config: Config, paper: Config, scenario: Scenario) -> list[str]:
    """The default speeds that Froude similarity has changed."""
    speeds = {}
    if key := default_speed_key(config, scenario):
        speeds[f"problem.{key}"] = paper[key], getattr(scenario.problem, key), "kn"
    if (face := scenario.face) and not scenario.port.contact_mps:
        speeds["port.contact_mps"] = (
            contact_at_full_size(scenario.port, scenario.ship),
            face.contact_speed,
            "m/s",
        )
    if table := getattr(scenario.practice.speed_kn, scenario.maneuver, None):
        speeds["practice.speed_kn"] = (
            table[-1][1],
            (scenario.speed_table or table)[-1][1],
            f"kn at {table[-1][0]:g} L",
        )
    for key in ("astern_below_kn", "thrusters_below_kn", "tugs_below_kn"):
        if knots := getattr(scenario.practice, key):
            speeds[f"practice.{key}"] = knots, knots * scenario.practice_scale, "kn"
    changed = [
        f"{key} from {usual:.3g} to {scaled:.3g} {unit}"
        for key, (usual, scaled, unit) in speeds.items()
        if not math.isclose(usual, scaled, rel_tol=1e-3)
    ]
    how = "lifts" if scenario.ship.length_m > paper["length_m"] else "lowers"
    return [
        f"Froude scaling to this {scenario.ship.length_m:.3g} m ship {how} {', and '.join(changed)}"
    ] * bool(changed)


def contact_at_full_size(port: Port, ship: Ship) -> float:
    return Face.of(port, ship.model_copy(update={"length_m": FULL_SIZE_M}), "port").contact_speed
