"""Seeded random scenarios, in families that each strain the search in another way."""

import math
from functools import cache

import numpy as np

from berthing.benchmark import layouts
from berthing.config.compose import Config, compose
from berthing.config.scenarios import draft_scenario
from berthing.errors import InputError
from berthing.scenario.practice import Practice
from berthing.scenario.scenario import Scenario
from berthing.units import Array

FAMILIES = ("piers", "channel", "basin", "shallow", "tugs", "pods", "weak")
_LAYOUTS = {"piers": layouts.piers, "channel": layouts.channel, "basin": layouts.basin}
# These leave a practice its speed table and its reserve alone.
_RULES = [key for key in Practice.model_fields if key not in ("name", "speed_kn")]
TABLE_ALONE = tuple(f"++practice.{key}=null" for key in (*_RULES, "costs", "exit"))
_ALONGSIDE_SHARE = 0.25
_STRONGEST_WIND_MPS = 15.0


def family(seed: int) -> str:
    """The families take turns, so any run of seeds holds them in equal parts."""
    return FAMILIES[seed % len(FAMILIES)]


def random_scenario(seed: int, *practice: str) -> Scenario:
    """The seed's first draw that `berthing check` does not refuse. One that it only warns of is kept.

    `practice` is overrides of that group. They change no draw, so it raises InputError if they are refused.
    """
    config, scenario = _drawn(seed)
    if not practice:
        return scenario
    return draft_scenario(config | {"practice": compose("scenario", practice)["practice"]}).checked()


def _drawn(seed: int) -> tuple[Config, Scenario]:
    rng, name = np.random.default_rng(seed), family(seed)
    inbound = rng.random() < 0.5
    changes = _conditions(name, rng) | {
        "maneuver": "berthing" if inbound else "unberthing",
        "wind": {"speed_mps": rng.uniform(0, _STRONGEST_WIND_MPS), "from_deg": rng.uniform(0, 360)},
        "alongside": rng.random() < _ALONGSIDE_SHARE,
    }
    config = _merged(_defaults() | {"port": {}}, changes)
    # Half of the other families' harbours have piers.
    draw = _LAYOUTS.get(name) or _LAYOUTS[rng.choice(list(_LAYOUTS), p=[0.5, 0.25, 0.25])]
    while True:
        layout = draw(rng, inbound).turned(rng.uniform(0, math.tau))
        port = config["port"] | {
            "name": f"random harbour {seed} ({name})",
            "berth": _pose(layout.berth),
            "entrance": _pose(layout.entrance),
            "obstacles": [{"corners_m": corners.tolist()} for corners in layout.obstacles],
        }
        try:
            return config | {"port": port}, draft_scenario(config | {"port": port}).checked()
        except InputError:
            continue


@cache
def _defaults() -> Config:
    return compose("scenario", [])


def _merged(config: Config, changes: Config) -> Config:
    return config | {
        key: _merged(config[key], value) if isinstance(value, dict) and config.get(key) else value
        for key, value in changes.items()
    }


def _pose(pose: Array) -> Config:
    north, east, psi = pose.tolist()
    return {"north_m": north, "east_m": east, "heading_deg": math.degrees(psi) % 360}


def _conditions(name: str, rng: np.random.Generator) -> Config:
    """What a family changes in the default ship and its water."""
    no_thrusters = {"bow_thruster": None, "stern_thruster": None}
    if name == "shallow":
        return {"port": {"depth_m": rng.uniform(1.2, 1.6) * _defaults()["ship"]["draft_m"]}}
    if name == "tugs":
        pull = rng.uniform(200, 400)
        tug = {"bollard_pull_kN": pull, "fade_kn": 6.0, "rate_kNps": pull / 20, "rate_degps": 3.0}
        return {"ship": no_thrusters, "tugs": {"bow": tug | {"x_m": 54.0}, "stern": tug | {"x_m": -54.0}}}
    if name == "pods":
        pod = {"kind": "azimuth", "x_m": -68.0, "thrust_kN": rng.uniform(200, 300), "zero_thrust_mps": 12.0}
        pod["rate_degps"] = rng.uniform(5, 7.5) if rng.random() < 0.5 else None
        pods = {"port_pod": pod | {"y_m": -6.0}, "starboard_pod": pod | {"y_m": 6.0}}
        return {"ship": {"propeller": None, "rudder": None, "stern_thruster": None, "actuators": pods}}
    if name == "weak":
        return {
            "ship": {
                "propeller": {"rate_rps2": rng.uniform(0.02, 0.06)},
                "rudder": {"rate_degps": 2.32},
                "bow_thruster": {"rate_rps2": rng.uniform(0.2, 0.5)},
                "stern_thruster": None,
            }
        }
    return {}
