"""A composed config to a scenario, with everything that was left out worked out."""

import math
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from berthing.conditions import registry
from berthing.config.compose import Config, compose
from berthing.config.current import build_current, stemming_exit_kn
from berthing.config.ports import build_port, in_metres, onto_berth_deg
from berthing.config.practice import failsafe_speed_kn, fitting_speed_kn, practice_warnings, with_practice
from berthing.config.scaling import contact_at_full_size, default_speed_key, scaling_notes
from berthing.config.ships import ship_of
from berthing.config.siting import explained_fault, siting_warnings
from berthing.config.tides import clearing_tide, with_advice
from berthing.config.tugs import placed_tugs
from berthing.errors import InputError
from berthing.readers.obstacles.survey import Survey
from berthing.record import Count, NonNegative, Positive, Record
from berthing.scenario.alongside import berth_alongside, describe_move, fender
from berthing.scenario.checks import cautions, check, check_positions
from berthing.scenario.depth.shoals import ShoalError, no_quay
from berthing.scenario.passage import measured_width
from berthing.scenario.practice import FULL_SIZE_M
from berthing.scenario.problem import MOST_SEGMENTS, Problem
from berthing.scenario.scenario import Scenario, Start
from berthing.scenario.ship import Ship
from berthing.simulation.trim import top_speed
from berthing.units import KNOT

# What may lower the default speed at the entrance or the exit, and the reason to give.
_LOWERINGS = (
    (fitting_speed_kn, ", so that the ship can keep to the speed table with the force that it may use"),
    (stemming_exit_kn, " over the ground, since the ship leaves against the stream"),
    (failsafe_speed_kn, ", so that a failure there has a response within failsafe.impact_kn"),
)


class _Paper(Record):
    length_m: Positive
    segment_s: Positive
    alongside_segment_s: Positive
    segments: Count
    t_f_min_s: Positive
    entry_speed_kn: Positive
    exit_speed_kn: Positive
    position_m: Positive
    speed_mps: Positive
    heading_deg: Positive
    berthing_yaw_rate_degps: Positive
    unberthing_yaw_rate_degps: Positive
    slow_kn: NonNegative
    fast_kn: Positive


class _Horizon(Record):
    segment_s: Positive | None = None
    segments: Count | None = None
    t_f_min_s: Positive | None = None
    t_f_max_s: Positive | None = None


class _Alongside(Record):
    alongside: bool


@dataclass(frozen=True)
class Draft:
    """A scenario as far as it could be built, what was assumed on the way, and what rules out a plan.

    `warnings` are those of the `notes` that could make a plan wrong or leave none.
    """

    scenario: Scenario
    notes: tuple[str, ...]
    refusal: InputError | None
    warnings: tuple[str, ...]
    survey: Survey

    @property
    def fault(self) -> str | None:
        return str(self.refusal) if self.refusal else None

    def checked(self) -> Scenario:
        if self.refusal:
            raise self.refusal
        return self.scenario


def build_scenario(*overrides: str, config_dir: str | Path | None = None) -> Scenario:
    """The scenario that the command line would build: `build_scenario("port=ariake", "wind=15ms")`.

    Whatever was skipped or repaired in the port's files is reported as a warning.
    """
    draft = draft_scenario(compose("scenario", overrides, config_dir))
    for note in draft.notes:
        warnings.warn(note, stacklevel=2)
    return draft.checked()


def build_ship(config: Config) -> Ship:
    """The ship of a file, rescaled where `length_m` was overridden."""
    return ship_of(_section(config, "ship"))


def draft_scenario(config: Config) -> Draft:
    """Raises InputError for bad values.

    Faults of geometry come back in the draft, so that they can be drawn.
    """
    draft = _draft(config)
    refusal = draft.refusal
    if not isinstance(refusal, ShoalError) or refusal.tide_m is None:
        return draft
    advised = with_advice(str(refusal), refusal.tide_m, draft.scenario.port, config, _check)
    return replace(draft, refusal=ShoalError(advised, refusal.tide_m))


def least_tide(config: Config) -> float | None:
    """The least tide, in tenths of a metre from chart datum up, that gives the ship water, if any does."""
    tide_m, clear = clearing_tide(config, _check, 0.0)
    return tide_m if clear else None


def _check(config: Config) -> None:
    _draft(config).checked()


def _draft(config: Config) -> Draft:
    config = with_practice(config) | _Alongside.parse({"alongside": config["alongside"]}).model_dump()
    for key in config.keys() & {"own", "notes", "warnings", "path_limits"}:
        raise InputError(f"{key} is no key of a config; remove it")
    if "side_to" in config:
        raise InputError("side_to follows from the berth's heading; turn port.berth.heading_deg instead")
    ship = build_ship(config)
    if ship.telegraph and config["practice"].telegraph:
        config["practice"] = config["practice"].replace(telegraph=ship.telegraph)
    port, survey = build_port(_section(config, "port"), ship)
    paper = _Paper.parse(config["paper"], "paper")
    fields = {key: config[key] for key in (*Scenario.model_fields, "limits") if key in config} | {
        "ship": ship
    }
    fields["tugs"], capped = placed_tugs(config["tugs"], ship, port)
    start = config["start"] and Start.parse(in_metres(config["start"], port.origin, "start"), "start")
    notes, fault = [*survey.notes, *ship.notes(), *capped], InputError(survey.fault) if survey.fault else None
    warned = [*survey.warnings, *ship.cautions()]
    if config["alongside"] and not fault:
        try:
            berth, fields["side_to"] = berth_alongside(port, ship)
            notes.append(describe_move(port.berth, berth, fields["side_to"], fender(port, ship)))
            port = port.replace(berth=berth)
        except InputError as error:
            fault = no_quay(port, ship, error)
    fields["alongside"] = "side_to" in fields
    if fields["alongside"] and config["practice"].is_pilotage and ship.length_m > FULL_SIZE_M:
        port = port.replace(contact_mps=port.contact_mps or contact_at_full_size(port, ship))
    ends = port.berth.point, port.entrance.point
    direct = math.dist(start.point, ends[config["maneuver"] == "unberthing"]) if start else math.dist(*ends)
    fields |= {
        "port": port,
        "start": None,
        "current": {},
        "wind": _filled(_section(config, "wind"), {"from_deg": onto_berth_deg(port)}),
        "problem": _problem(config, paper, ship, direct, 0.0),
    }
    scenario = Scenario.parse(fields)
    try:
        if fault:
            raise fault
        check_positions(port)
        if not any(
            key.lower() == "passage_width_m" and value is not None for key, value in config["port"].items()
        ):
            check(scenario)
            scenario = scenario.replace(port={"passage_width_m": measured_width(scenario)})
        scenario = scenario.replace(start=start or None)
        check(scenario)
    except InputError as error:
        cause = explained_fault(scenario, survey, str(error))
        refusal = error if cause == str(error) else InputError(cause)
        return Draft(scenario, (*notes, *warned), refusal, tuple(warned), survey)
    built = build_current(config["current"], scenario)
    scenario, notes = scenario.replace(current=built.current), [*notes, *built.notes]
    warned += [*built.warnings, *siting_warnings(scenario, survey), *cautions(scenario)]
    warned += [*scenario.traffic.cautions(), *practice_warnings(scenario)]
    key = default_speed_key(config, scenario)
    for lowered, why in _LOWERINGS if key else ():
        usual, knots = getattr(scenario.problem, key), lowered(scenario)
        if knots and knots < usual:
            config = config | {"problem": config["problem"] | {key: knots}}
            scenario = scenario.replace(problem={key: knots})
            notes.append(f"problem.{key} is lowered from {usual:.3g} to {knots:g} kn{why}")
    try:
        registry.check(scenario, ends_only=True)
    except InputError as error:
        return Draft(scenario, (*notes, *warned), error, tuple(warned), survey)
    scenario = scenario.replace(
        problem=Problem.parse(_problem(config, paper, ship, direct, _slow_passage_s(scenario)), "problem")
    )
    notes += scaling_notes(config, paper.model_dump(), scenario)
    if scenario.alongside and config["problem"].get("segment_s") is None:
        notes.append(
            f"alongside: orders change every {scenario.problem.segment_s:.3g} s, since the last metres"
            " need finer ones; problem.segment_s sets that"
        )
    scenario = scenario.replace(notes=notes, warnings=warned)
    return Draft(scenario, (*notes, *warned), None, tuple(warned), survey)


def _section(config: Config, key: str) -> Config:
    if not isinstance(config.get(key), dict):
        raise InputError(f"{key} should be a group of keys, not {config.get(key)!r}")
    return config[key]


def _filled(given: Any, defaults: Config) -> Any:
    """`given` with its nulls replaced."""
    if not isinstance(given, dict):
        return given
    filled = dict(given)
    for key, default in defaults.items():
        if filled.get(key) is None:
            filled[key] = default
        elif isinstance(default, dict):
            filled[key] = _filled(filled[key], default)
    return filled


def _problem(config: Config, paper: _Paper, ship: Ship, direct_m: float, slow_s: float) -> Config:
    """The paper's figures at this ship's scale, with a horizon that fits the passage."""
    size = ship.length_m / paper.length_m
    froude = math.sqrt(size)
    pace = min(froude, 1.0) if config["practice"].is_pilotage else froude
    given = _section(config, "problem")
    fixed = _Horizon.parse({key: given.get(key) for key in _Horizon.model_fields}, "problem")
    segment_s = (
        fixed.segment_s or (paper.alongside_segment_s if config["alongside"] else paper.segment_s) * froude
    )
    span = max(paper.segments * paper.segment_s * froude, slow_s, 1.5 * (fixed.t_f_min_s or 0))
    segments = fixed.segments or math.ceil((fixed.t_f_max_s or span) / segment_s - 1e-9)
    if segments > MOST_SEGMENTS:
        raise InputError(
            f"the passage needs {segments} segments of {segment_s:.3g} s and the limit is {MOST_SEGMENTS}; "
            "raise problem.segment_s, lower problem.t_f_max_s or move the entrance nearer"
        )
    t_f_max = fixed.t_f_max_s or segments * segment_s
    # No ship averages this speed, even before the wind, so the least t_f never holds a plan back.
    beyond_reach = max(2 * paper.entry_speed_kn * KNOT * froude, 1.5 * top_speed(ship))
    fastest = max(direct_m / beyond_reach, 0.01 * segment_s)
    yaw_rate = (
        paper.unberthing_yaw_rate_degps
        if config["maneuver"] == "unberthing"
        else paper.berthing_yaw_rate_degps
    )
    defaults = {
        "segment_s": segment_s,
        "segments": segments,
        "t_f_min_s": min(paper.t_f_min_s * froude, fastest, t_f_max / 2),
        "t_f_max_s": t_f_max,
        "entry_speed_kn": paper.entry_speed_kn * pace,
        "exit_speed_kn": paper.exit_speed_kn * pace,
        "tolerance": {
            "position_m": paper.position_m * size,
            "speed_mps": paper.speed_mps * froude,
            "heading_deg": paper.heading_deg,
            "yaw_rate_degps": yaw_rate / froude,
        },
        "domain_shape": {"slow_kn": paper.slow_kn * froude, "fast_kn": paper.fast_kn * froude},
    }
    return _filled(given, defaults)


def _slow_passage_s(scenario: Scenario) -> float:
    """A generous time: the route at an easy, lawful speed, and eight lengths to turn, stop and close."""
    route, problem = scenario.route, scenario.problem
    easy = max(problem.entry_speed_kn, problem.exit_speed_kn) * KNOT * math.sqrt(1 - scenario.reserve)
    speeds = 0.7 * registry.speed_cap(scenario, route.points).clip(max=easy)
    closing = 3 * scenario.face.closing_time if scenario.face else 0.0
    return float(route.length * (1 / speeds).mean() + 8 * scenario.ship.length_m / (0.7 * easy) + closing)
