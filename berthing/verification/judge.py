"""Replay a schedule and measure it against every condition of its scenario."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import shapely

from berthing.scenario.alongside import RANGE_L
from berthing.scenario.clearance import name_at, no_go
from berthing.scenario.domain import Domain, place, rectangle
from berthing.scenario.rules import speed_limit, zone_crossings
from berthing.scenario.scenario import Scenario
from berthing.scenario.shoals import outgrown
from berthing.scenario.traffic import OtherShip
from berthing.simulation.replay import Replay
from berthing.simulation.schedule import STATE_KEYS, STATE_UNITS, Schedule, Track
from berthing.units import KNOT, KWH, Array, metres, wrap
from berthing.verification.approach import Placed, closest_approach
from berthing.verification.cautions import cautions
from berthing.verification.report import Clearance, Closing, EndError, SpeedMargin, Verification

# Halving the step may move the end by this share of the position tolerance, and at most by a centimetre.
_CONVERGED = 0.01
_FINEST = 16
_ROUNDING = 1e-12


def judge(scenario: Scenario, schedule: Schedule) -> tuple[Verification, Track]:
    """The verdict, and the replay on which it rests."""
    allowed_shift = _CONVERGED * min(scenario.problem.tolerance.position_m, 1.0)
    track, shift = _converged_replay(scenario, schedule, allowed_shift)
    faults = [*_depth_faults(scenario), *_schedule_faults(scenario, schedule)]
    if not (np.abs(track.states).max() < 1e9 and np.isfinite(shift)):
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
    if (closing := _closing(scenario, track)) and closing.margin_mps < 0:
        faults.append(
            f"the hull nears the quay {-closing.margin_mps:.3g} m/s too fast at {closing.t_s:.1f} s"
        )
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
        closing=closing,
        warnings=tuple(cautions(scenario, track)),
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


def least_clearance(scenario: Scenario, outline: Domain, track: Track) -> Clearance | None:
    """The closest that an outline comes to land, the chart's edge or another ship."""
    t_f, step, found = float(track.t[-1]), float(track.t[1]), []
    if not (blocked := no_go(scenario.port)).is_empty:
        closest = closest_approach(outline, partial(_placed, outline, track, None), t_f, blocked, step)
        found.append((closest, name_at(scenario.port, closest.point), closest.point))
    for other in scenario.traffic.ships:
        hull = shapely.Polygon(rectangle(other.length_m, other.breadth_m))
        closest = closest_approach(outline, partial(_placed, outline, track, other), t_f, hull, step)
        found.append((closest, other.name, place(closest.point[None], other.poses(np.array(closest.t)))[0]))
    if not found:
        return None
    closest, name, point = min(found, key=lambda own: own[0].gap)
    north, east = track.states_at(np.array(closest.t))[:2]
    return Clearance(
        min_m=closest.gap, t_s=closest.t, north_m=north, east_m=east, obstacle=name, obstacle_m=tuple(point)
    )


def _placed(outline: Domain, track: Track, other: OtherShip | None, t: Array) -> Placed:
    """The outline over the ground, or in the frame of another ship, in which that one stands still."""
    states = track.states_at(t)
    placed = Placed(states[..., :3], outline.semi_axes(states))
    if other:
        frames = other.poses(t)
        placed.poses[...] -= frames
        placed.poses[..., :2] = place(placed.poses[..., None, :2], frames * [0, 0, -1])[..., 0, :]
    return placed


def _closing(scenario: Scenario, track: Track) -> Closing | None:
    """A corner counts at a sample if the rule holds there or at either neighbour, so none slips between."""
    if not (face := scenario.face):
        return None
    ship, berth, states = scenario.ship, scenario.port.berth, track.states
    gaps, speeds = face.corners(ship, states)
    near = np.hypot(*(states[:, :2] - berth.point).T) <= RANGE_L * ship.length_m
    ruled = np.pad(near[:, None] & (gaps <= ship.breadth_m), ((1, 1), (0, 0)))
    margins = np.where(ruled[:-2] | ruled[1:-1] | ruled[2:], face.allowed(gaps) - speeds, np.inf).min(axis=1)
    if not np.isfinite(margins.min()):
        return None
    end = -1 if scenario.inbound else 0
    return Closing(
        speed_mps=max(speeds[end].max(), 0.0),
        angle_deg=abs(float(np.degrees(wrap(states[end, 2] - berth.heading)))),
        gap_m=gaps[end].min(),
        margin_mps=margins.min(),
        t_s=track.t[margins.argmin()],
    )


def _speed_margin(scenario: Scenario, track: Track) -> SpeedMargin | None:
    """At the samples, and between them wherever the midship crosses the edge of a speed zone."""
    t, points = track.t, track.states[:, :2]
    limits = speed_limit(scenario.port, points)
    for zone in scenario.port.speed_zones:
        crossings = zone_crossings(zone, track.t, points)
        t, limits = np.append(t, crossings), np.append(limits, np.full(len(crossings), zone.limit_kn * KNOT))
    margins = limits - np.hypot(*track.states_at(t)[:, 3:5].T)
    least = margins.argmin()
    return SpeedMargin(min_kn=margins[least] / KNOT, t_s=t[least]) if np.isfinite(margins[least]) else None
