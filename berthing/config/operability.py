"""The keys of an operability study, and a scenario for each of its choices."""

import re
from collections.abc import Mapping, Sequence
from itertools import permutations, product
from pathlib import Path
from typing import Any, NamedTuple

from berthing.config.compose import Config, compose
from berthing.config.overrides import YAML_ENDINGS
from berthing.config.scenarios import draft_scenario, least_tide
from berthing.errors import InputError
from berthing.physics.actuators.tug import Tug
from berthing.record import Record, suggest
from berthing.scenario.depth.needs import Tide
from berthing.scenario.depth.shoals import ShoalError
from berthing.scenario.scenario import Scenario

_LISTED = ("directions", "wind_record", "figures", "tides")
# What two choices share if only their tugs differ. The tugs' force sets the problem's default speeds.
_SHARED = Scenario.model_fields.keys() - {"tugs", "problem", "notes", "warnings"}


class Choice(NamedTuple):
    """A scenario in calm, under the names of its tugs and its current.

    Where its tide leaves the ship no water, `aground` says why, and the scenario is only partly built.
    """

    tugs: str
    current: str
    scenario: Scenario
    aground: str = ""

    @property
    def situation(self) -> tuple[str, float, str]:
        return self.current, self.scenario.port.tide_m, self.scenario.maneuver

    def weaker_than(self, other: "Choice") -> bool:
        """Whether the other's tugs could do all that these do, by leaving some idle or pulling less."""
        mine, theirs = (list(one.scenario.tugs.values()) for one in (self, other))
        alike = all(getattr(self.scenario, key) == getattr(other.scenario, key) for key in _SHARED)
        return (
            sum(tug.bollard_pull_kN for tug in mine) < sum(tug.bollard_pull_kN for tug in theirs)
            and alike
            and any(all(map(_stands_in, some, mine)) for some in permutations(theirs, len(mine)))
        )


class _Tides(Record):
    tides: tuple[Tide, ...]


def _stands_in(tug: Tug, weaker: Tug) -> bool:
    """Its place does not count, since it can be made fast where the weaker one is."""
    as_able = tug.bollard_pull_kN >= weaker.bollard_pull_kN and tug.fade_kn >= weaker.fade_kn
    return as_able and tug.mode == weaker.mode and tug.reach <= weaker.reach


def study_config(
    given: Sequence[str | Scenario], keys: Mapping[str, Any], config_dir: str | Path | None
) -> tuple[Config, list[Choice]]:
    """`given` holds overrides or whole scenarios, and `keys` are laid over the config."""
    overrides = [one for one in given if isinstance(one, str)]
    scenarios = [one for one in given if isinstance(one, Scenario)]
    if len(overrides) + len(scenarios) < len(given):
        raise InputError("give overrides or scenarios first, and then keys by name, as in directions=[90]")
    overrides, names = _without_tugs(overrides, keys.get("tugs"))
    keys = {key: value for key, value in keys.items() if key != "tugs"}
    configs = {
        name: _with_keys(compose("operability", [f"tugs={name}"] * bool(name) + overrides, config_dir), keys)
        for name in names or [""]
    }
    config, known = next(iter(configs.values())), compose("operability", [])
    for key in config.keys() - {*known, *Scenario.model_fields}:
        raise InputError(f"unknown key '{key}'; {suggest(key, list(known))}")
    if not scenarios:
        choices = [choice for name, one in configs.items() for choice in _choices(name, one)]
        if all(choice.aground for choice in choices):
            raise InputError(choices[-1].aground)
        return config, choices
    typed = [re.split(r"[.=]", text.lstrip("+~"))[0] for text in overrides + ["tugs"] * bool(names)]
    for key in {*typed, *keys} & {*compose("scenario", []), "currents", "tides"}:
        raise InputError(f"{key} cannot change a scenario that is built; give a scenario for each choice")
    if len({(one.ship.name, one.port.name) for one in scenarios}) > 1:
        raise InputError("the scenarios differ in their ship or port; make a study of each")
    return config, _numbered([_choice("", "", one) for one in scenarios])


def least_tide_m(config: Config, choice: Choice) -> float | None:
    """The least tide at which the ship has water, for a choice that was built from this config."""
    if choice.scenario.port.needed_m is None:
        return None
    return least_tide(config | {"maneuver": choice.scenario.maneuver})


def _without_tugs(overrides: list[str], listed: Any) -> tuple[list[str], list[str]]:
    """Hydra would merge a list of tugs into one choice, so the list is taken out."""
    typed = [text.removeprefix("tugs=") for text in overrides if text.startswith("tugs=")]
    if listed is None:
        listed = typed[-1].strip("[]").split(",") if typed else []
    names = [str(name).strip(" '\"") for name in ([listed] if isinstance(listed, str) else listed)]
    if "" in names or isinstance(listed, Mapping):
        raise InputError("tugs should name files of tugs, as in 'tugs=[none,two]'")
    return [text for text in overrides if not text.startswith("tugs=")], list(dict.fromkeys(names))


def _with_keys(config: Config, keys: Mapping[str, Any]) -> Config:
    """With Python's keywords laid over it. Those of the optimizer stand alone, as they do for `optimize`."""
    settings = {key: value for key, value in keys.items() if key in config["optimizer"]}
    for key in keys.keys() & {"port", "ship", "wind", "traffic", "practice", "optimizer"}:
        raise InputError(f'give {key} as an override, as in "{key}={keys[key]}"')
    config = config | {key: value for key, value in keys.items() if key not in settings}
    for key in _LISTED:
        # A list of one may be written without its brackets.
        one = isinstance(config[key], str | int | float | Path)
        config[key] = [config[key]] if one else [] if config[key] is None else list(config[key])
    if isinstance(config["failures"], str):
        config["failures"] = [config["failures"]]
    return config | {"optimizer": config["optimizer"] | settings}


def _choices(tugs: str, config: Config) -> list[Choice]:
    wind, maneuver = config["wind"], config["maneuver"]
    if (
        any(value for key, value in wind.items() if key.startswith("speed"))
        or wind.get("from_deg") is not None
    ):
        raise InputError("the study chooses the wind itself; leave it out, and set max_mps or directions")
    maneuvers = ["berthing", "unberthing"] if maneuver == "both" else maneuver
    choices, tugs = [], Path(tugs).stem if tugs.lower().endswith(YAML_ENDINGS) else tugs
    maneuvers = dict.fromkeys(maneuvers) if isinstance(maneuvers, list) and maneuvers else [maneuvers]
    tides = [{"tide_m": tide} for tide in sorted(set(_Tides.parse({"tides": config["tides"]}).tides))]
    for tide, (name, state), one in product(tides or [{}], _currents(config["currents"]), maneuvers):
        draft = draft_scenario(
            config | {"port": config["port"] | tide, "current": config["current"] | state, "maneuver": one}
        )
        if tide and isinstance(draft.refusal, ShoalError):
            choices.append(_choice(tugs, name, draft.scenario)._replace(aground=str(draft.refusal)))
        else:
            choices.append(_choice(tugs, name, draft.checked()))
    # A choice that is aground has not read the current, by which it would be named.
    if named := next((one.current for one in choices if not (one.aground or config["currents"])), None):
        choices = [one._replace(current=named) for one in choices]
    return _numbered(choices)


def _currents(currents: Any) -> list[tuple[str, Config]]:
    """States by name, or a list of them, which are then named after their keys."""
    states = list(currents.values()) if isinstance(currents, Mapping) else currents or []
    if not isinstance(states, list | tuple) or not all(isinstance(state, Mapping) for state in states):
        raise InputError(
            "currents should give keys of current for each state, as in"
            " 'currents={slack: {}, ebb: {speed_mps: 0.5, toward_deg: 90}}'"
        )
    worded = [" ".join(f"{key}={value}" for key, value in state.items()) for state in states]
    names = map(str, currents) if isinstance(currents, Mapping) else worded
    return list(zip(names, map(dict, states), strict=True)) or [("", {})]


def _choice(tugs: str, current: str, scenario: Scenario) -> Choice:
    scenario.replace(wind={"speed_mps": 1.0})  # Refuses a ship with no windage.
    pulls = [f"{tug.bollard_pull_kN:.0f}" for tug in scenario.tugs.values()]
    described = f"{len(pulls)} × {pulls[0]}" if len(set(pulls)) == 1 else " + ".join(pulls)
    return Choice(
        tugs or (f"{described} kN" if pulls else "none"),
        current or str(scenario.current).removeprefix("current ") or "none",
        scenario.replace(wind={"speed_mps": 0.0}),
    )


def _numbered(choices: list[Choice]) -> list[Choice]:
    """Choices that would bear one name are told apart by their places."""
    names = [(one.tugs, one.situation) for one in choices]
    return [
        one._replace(tugs=f"{one.tugs} ({i + 1})") if names.count(names[i]) > 1 else one
        for i, one in enumerate(choices)
    ]
