"""Replay a schedule and measure it against every condition of its scenario."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import shapely

from berthing.scenario.clearance import name_at, no_go
from berthing.scenario.domain import Domain, place, rectangle
from berthing.scenario.rules import speed_limit
from berthing.scenario.scenario import Scenario
from berthing.scenario.traffic import OtherShip
from berthing.simulation.sailing import sail_schedule
from berthing.simulation.schedule import CONTROL_KEYS, STATE_KEYS, STATE_UNITS, Schedule, Track
from berthing.units import KNOT, KWH, Array, metres
from berthing.verification.report import Clearance, EndError, SpeedMargin, Verification
from berthing.verification.sweep import closest_approach

# Halving the step may move the end by this share of the position tolerance, and at most by a centimetre.
_CONVERGED = 0.01
_FINEST = 16
_ROUNDING = 1e-12


def judge(scenario: Scenario, schedule: Schedule) -> tuple[Verification, Track]:
    """The verdict, and the replay on which it rests."""
    allowed_shift = _CONVERGED * min(scenario.problem.tolerance.position_m, 1.0)
    track, shift = _converged_replay(scenario, schedule, allowed_shift)
    faults = list(_schedule_faults(scenario, schedule))
    if not np.abs(track.states).max() < 1e9:
        return (
            Verification(
                feasible=False, faults=(*faults, "the replay diverges; check the ship's coefficients")
            ),
            track,
        )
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
    hull = least_clearance(scenario, scenario.hull, track)
    domain = hull if scenario.domain == "hull" else least_clearance(scenario, scenario.ship_domain, track)
    for label, clearance in {"hull": hull, "hull" if domain is hull else "domain": domain}.items():
        if clearance and clearance.min_m <= 0:
            faults.append(
                f"the {label} meets {clearance.obstacle} at {clearance.t_s:.1f} s, "
                f"{metres(abs(clearance.min_m))} deep"
            )
    speed, energy = _speed_margin(scenario, track), track.energy / KWH
    if speed and speed.min_kn < 0:
        faults.append(f"the speed is {-speed.min_kn:.3g} kn over the limit at {speed.t_s:.1f} s")
    if scenario.energy_limit_kwh and energy > scenario.energy_limit_kwh:
        faults.append(f"it uses {energy:.4g} kWh, against a limit of {scenario.energy_limit_kwh:.4g} kWh")
    verification = Verification(
        feasible=not faults,
        faults=tuple(faults),
        end_errors=ends,
        domain_clearance=domain,
        hull_clearance=hull,
        speed_margin=speed,
        energy_kwh=energy,
        step_s=track.t[1],
        halving_shift_m=shift,
    )
    return verification, track


def _converged_replay(scenario: Scenario, schedule: Schedule, allowed_shift: float) -> tuple[Track, float]:
    track, fineness, shift = sail_schedule(scenario, schedule), 1, np.inf
    while shift >= allowed_shift and fineness < _FINEST:
        coarse, fineness = track, 2 * fineness
        track = sail_schedule(scenario, schedule, fineness)
        shift = float(np.hypot(*(track.states[-1, :2] - coarse.states[-1, :2])))
    return track, shift


def _schedule_faults(scenario: Scenario, schedule: Schedule) -> Iterator[str]:
    problem, (low, high) = scenario.problem, scenario.limits * (1 + _ROUNDING)
    if not problem.t_f_min_s <= schedule.t_f <= problem.t_f_max_s:
        yield f"t_f is outside {problem.t_f_min_s:g} to {problem.t_f_max_s:g} s"
    beyond = (schedule.commands < low) | (schedule.commands > high)
    for key, column in zip(CONTROL_KEYS, beyond.T, strict=True):
        if column.any():
            yield f"{key} is past its limit in segment {column.argmax() + 1}"


def least_clearance(scenario: Scenario, outline: Domain, track: Track) -> Clearance | None:
    """The closest that an outline comes to land, the chart's edge or another ship."""
    t_f, step, found = float(track.t[-1]), float(track.t[1]), []
    if not (blocked := no_go(scenario.port)).is_empty:
        closest = closest_approach(outline, track.states_at, t_f, blocked, step)
        found.append((closest, name_at(scenario.port, closest.point)))
    for other in scenario.traffic.ships:
        hull = shapely.Polygon(rectangle(other.length_m, other.breadth_m))
        found.append(
            (closest_approach(outline, partial(_seen_from, other, track), t_f, hull, step), other.name)
        )
    if not found:
        return None
    closest, name = min(found, key=lambda pair: pair[0].gap)
    north, east = track.states_at(np.array(closest.t))[:2]
    return Clearance(min_m=closest.gap, t_s=closest.t, north_m=north, east_m=east, obstacle=name)


def _seen_from(other: OtherShip, track: Track, t: Array) -> Array:
    """The ship's states in the frame of another, in which that one stands still."""
    states, poses = track.states_at(t), other.poses(t)
    states[..., :3] -= poses
    states[..., :2] = place(states[..., None, :2], poses * [0, 0, -1])[..., 0, :]
    return states


def _speed_margin(scenario: Scenario, track: Track) -> SpeedMargin | None:
    states = track.states
    margins = speed_limit(scenario.port, states[:, :2]) - np.hypot(states[:, 3], states[:, 4])
    least = margins.argmin()
    return (
        SpeedMargin(min_kn=margins[least] / KNOT, t_s=track.t[least]) if np.isfinite(margins[least]) else None
    )
