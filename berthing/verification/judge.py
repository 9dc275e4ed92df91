"""Replay a schedule and measure it against every condition of its scenario."""

from collections.abc import Iterator

import numpy as np

from berthing.conditions.condition import Finding
from berthing.conditions.registry import conditions_of
from berthing.scenario.depth.shoals import outgrown
from berthing.scenario.scenario import Scenario
from berthing.simulation.holding import holding_warnings
from berthing.simulation.replay import Replay
from berthing.simulation.schedule import STATE_KEYS, STATE_UNITS, Schedule, Track
from berthing.units import KWH
from berthing.verification.cautions import cautions
from berthing.verification.coverage import current_gap
from berthing.verification.report import EndError, Verification

# Halving the step may move the end by this share of the position tolerance, and at most by a centimetre.
_CONVERGED = 0.01
_FINEST = 16
_ROUNDING = 1e-12


def judge(scenario: Scenario, schedule: Schedule) -> tuple[Verification, Track]:
    """The verdict, and the replay on which it rests."""
    allowed_shift = _CONVERGED * min(scenario.problem.tolerance.position_m, 1.0)
    track, shift = _converged_replay(scenario, schedule, allowed_shift)
    faults = [*_depth_faults(scenario), *_schedule_faults(scenario, schedule)]
    notes, warnings = _remarks(scenario)
    if not (np.abs(track.states).max() < 1e9 and np.isfinite(shift)):
        faults.append("the replay diverges; check the ship's coefficients")
        return Verification(
            feasible=False, faults=tuple(faults), notes=_once(notes), warnings=_once(warnings)
        ), track
    if shift >= allowed_shift:
        faults.append(f"the replay does not converge: halving its step moves the end by {shift:.3g} m")
    pairs = zip(
        scenario.end_errors(track.states[-1]) * STATE_UNITS, scenario.tolerances * STATE_UNITS, strict=True
    )
    ends = {
        key: EndError(error=e, tolerance=tolerance)
        for key, (e, tolerance) in zip(STATE_KEYS, pairs, strict=True)
    }
    faults += [
        f"{key} ends {end.error:+.4g} off, against ±{end.tolerance:.4g}"
        for key, end in ends.items()
        if not end.met
    ]
    if gap := current_gap(scenario.current, scenario.port, track.states[:, :2], "the track"):
        faults.append(gap)
    found = Finding()
    for condition in conditions_of(scenario):
        found.add(condition.check(schedule, track))
    faults += [margin.fault for margin in found.margins.values() if margin.fault]
    verification = Verification(
        feasible=not faults,
        faults=tuple(faults),
        end_errors=ends,
        margins=found.margins,
        costs_s=found.costs,
        energy_kwh=track.energy / KWH,
        step_s=track.t[1],
        halving_shift_m=shift,
        notes=_once(notes),
        warnings=_once([*warnings, *found.warnings, *cautions(scenario, track)]),
        **found.fields,
    )
    return verification, track


def _converged_replay(scenario: Scenario, schedule: Schedule, allowed_shift: float) -> tuple[Track, float]:
    replay = Replay(scenario)
    track, fineness, shift = replay(schedule), 1, np.inf
    while shift >= allowed_shift and fineness < _FINEST:
        coarse, fineness = track, 2 * fineness
        track = replay(schedule, fineness)
        shift = float(np.hypot(*(track.states[-1, :2] - coarse.states[-1, :2])))
    return track, shift


def _depth_faults(scenario: Scenario) -> Iterator[str]:
    """`simulate` and `verify` take scenarios that were changed after they were checked."""
    ship, port = scenario.ship, scenario.port
    if port.depth_m and port.depth_m <= ship.draft_m:
        yield f"the ship draws {ship.draft_m:.4g} m, so it is aground in {port.depth_m:g} m of water"
    yield from outgrown(port, ship)


def _schedule_faults(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    problem, limits = scenario.problem, scenario.limits
    low, high = limits + _ROUNDING * np.abs(limits).max(axis=0) * [[-1], [1]]
    if not problem.t_f_min_s <= schedule.t_f <= problem.t_f_max_s:
        yield f"t_f is outside {problem.t_f_min_s:g} to {problem.t_f_max_s:g} s"
    beyond = (schedule.commands < low) | (schedule.commands > high)
    for key, column in zip(scenario.actuation.keys, beyond.T, strict=True):
        if column.any():
            yield f"{key} is past its limit in segment {column.argmax() + 1}"


def _remarks(scenario: Scenario) -> tuple[list[str], list[str]]:
    """The scenario's notes and warnings, with those on the ship afresh: it may have been changed since."""
    ship = scenario.ship
    warnings = [*ship.cautions(), *ship.cautions_at_depth(scenario.port.depth_m), *holding_warnings(scenario)]
    return [*scenario.notes, *ship.notes()], [*scenario.warnings, *warnings]


def _once(remarks: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(remarks))
