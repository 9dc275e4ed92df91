"""Why a search found no plan, from evidence: which eased problems do have one."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from berthing.conditions.condition import Easing
from berthing.conditions.registry import conditions_of
from berthing.errors import InputError
from berthing.plan.judging import plan_of
from berthing.plan.plan import Plan
from berthing.planner import optimize
from berthing.scenario.problem import MOST_SEGMENTS
from berthing.scenario.scenario import Scenario
from berthing.studies.holding import hold_speed
from berthing.units import KNOT

# A quick search, since an eased problem that needs more than this is no clear evidence.
_BUDGET = {"starts": 16, "hops": 12, "attempts": 1}
# Two ways out are enough to choose between, and each further one costs seconds.
_MOST_FINDINGS = 2
# The tugs tried: each pulls this share of the ship's weight, which is 300 kN for the paper's ship.
_PULL_PER_WEIGHT, _TUG_POSITION_L, _TUG_FADE_KN = 1e-3, 0.36, 6.0


def diagnose(plan: Plan, *, threads: int | None = None, stopped: Callable[[], bool] = bool) -> list[str]:
    """Sentences on what stands in the way of an infeasible plan's scenario.

    A cause is named only where easing it gives a verified plan. Those searches end early once
    `stopped()` is true.
    """
    if plan.feasible:
        return []
    if plan.scenario.failsafe:
        return list(_unsafe(plan, threads, stopped))
    scenario = plan.scenario
    findings: list[str] = []
    for easings in _easings(plan):
        for changes, finding in easings if len(findings) < _MOST_FINDINGS and not stopped() else ():
            if found := _tried(scenario, Easing(changes, finding), threads, stopped):
                findings.append(found)
                if not changes:
                    return findings
                break
    return [*_overpowered(scenario), *findings] or ([] if stopped() else [_nearest_miss(plan)])


def _tried(
    scenario: Scenario, easing: Easing, threads: int | None, stopped: Callable[[], bool]
) -> str | None:
    budget: dict[str, Any] = _BUDGET if easing.changes else {}
    try:
        eased = optimize(
            scenario.replace(**easing.changes), threads=threads, watch=lambda _: stopped(), **budget
        )
    except InputError:
        return None
    return f"{easing.finding} (a verified plan takes {eased.t_f_s:.0f} s)" if eased.feasible else None


def _unsafe(plan: Plan, threads: int | None, stopped: Callable[[], bool]) -> Iterator[str]:
    """A fail-safe search is dear, so only what bears on the failures is tried with it."""
    from berthing.conditions.failsafe import FailSafe

    scenario, condition = plan.scenario, FailSafe(plan.scenario)
    broken = [
        own for key, own in plan.verification.margins.items() if key.startswith("failsafe") and own.fault
    ]
    if len(broken) < len(plan.verification.faults):
        yield "no plan was found even without failsafe"
        yield from diagnose(plan.replace(scenario={"failsafe": None}), threads=threads, stopped=stopped)
        return
    worst = min(broken, key=lambda own: own.least or 0.0)
    place = scenario.port.position(plan.track.states_at(np.array(worst.t_s))[:2])
    yield f"a failure at {place} forbids it in the safest plan that was found; {worst.text}"
    knots = math.floor(20 * (condition.keys.impact_kn - (worst.least or 0.0)) + 1) / 20
    if plan_of(scenario.replace(failsafe={"impact_kn": knots}), plan.schedule).feasible:
        yield f"with failsafe.impact_kn={knots:g} it can be done (a verified plan takes {plan.t_f_s:.0f} s)"
    if slower := condition.slower_entrance():
        ((key, knots),) = slower.items()
        easing = Easing({"problem": slower}, f"it can be done with problem.{key}={knots:g}")
        yield from filter(None, [not stopped() and _tried(scenario, easing, threads, stopped)])
    found = not stopped() and _tried(scenario, _more_force(scenario)[0], threads, stopped)
    if found or not stopped():
        yield (
            found
            or f"no plan was found with {'twice the pull of the' if scenario.tugs else 'two'} tugs either"
        )


def _overpowered(scenario: Scenario) -> list[str]:
    wind = scenario.wind
    if not wind.speed_mps or (most := hold_speed(scenario, wind.from_deg)) >= wind.speed_mps:
        return []
    return [
        f"this wind is more than the ship can hold at the berth: {most:.1f} m/s is the most from that side"
    ]


def _nearest_miss(plan: Plan) -> str:
    clearance, port = plan.verification.domain_clearance, plan.scenario.port
    faults = [margin.fault for margin in plan.verification.margins.values() if margin.fault]
    miss = f"fails as {faults[0]}" if faults else "does not reach the goal"
    if clearance and clearance.min_m <= 0 and clearance.obstacle_m:
        miss = f"lacks room at {clearance.obstacle} ({port.position(np.array(clearance.obstacle_m))})"
    return f"no single easing that was tried gives a plan, and the best attempt {miss}"


def _easings(plan: Plan) -> Iterator[list[Easing]]:
    """For each likely cause, ever greater easings of it. The user's own options come first."""
    scenario = plan.scenario
    if plan.search.optimizer != "guided" or plan.search.settings.get("attempts", 1) < 3:
        yield [Easing({}, "this search missed what optimizer=guided finds at its default budget")]
    yield from _options(scenario)
    yield _weather(scenario)
    yield _speeds(scenario)
    problem, W = scenario.problem, scenario.port.passage_width_m
    if scenario.domain != "hull":
        finding = (
            f"the ship's domain is too large for this water; port.passage_width_m={0.6 * W:.3g} leaves room"
        )
        yield [Easing({"port": {"passage_width_m": float(f"{0.6 * W:.3g}")}}, finding)]
    yield _more_force(scenario)
    if 2 * problem.segments <= MOST_SEGMENTS:
        finer = {"segment_s": problem.segment_s / 2, "segments": 2 * problem.segments}
        half = problem.segment_s / 2
        finding = f"orders every {2 * half:.3g} s are too coarse; problem.segment_s={half:.3g} will do"
        yield [Easing({"problem": finer}, finding)]


def _options(scenario: Scenario) -> Iterator[list[Easing]]:
    problem = scenario.problem
    # The later a condition is declared, the likelier it is the user's own addition.
    yield from ([easing] for condition in conditions_of(scenario)[::-1] for easing in condition.easings())
    if scenario.reserve:
        yield [Easing({"reserve": 0.0}, "the ship needs the force that the reserve holds back")]
    # Only a horizon that asks for over half the entry speed, on average, is suspect.
    if problem.t_f_max_s < 2 * scenario.route.length / (problem.entry_speed_kn * KNOT):
        segments = min(4 * problem.segments, MOST_SEGMENTS)
        longer = {"problem": {"segments": segments, "t_f_max_s": segments * problem.segment_s}}
        yield [
            Easing(longer, f"the passage cannot be made within problem.t_f_max_s, {problem.t_f_max_s:g} s")
        ]


def _weather(scenario: Scenario) -> list[Easing]:
    wind, current = scenario.wind.speed_mps, scenario.current.top_speed
    easings = [
        Easing(
            {"wind": {"speed_mps": less}},
            f"it cannot be done in {wind:.3g} m/s of wind; in {less:.3g} m/s it can",
        )
        for less in ((0.75 * wind, 0.4 * wind) if wind else ())
    ]
    if current:
        finding = f"it cannot be done in a current of {current / KNOT:.2g} kn; at slack water it can"
        easings.insert(0, Easing({"current": {"speed_mps": 0.0, "field": None}}, finding))
    return easings


def _speeds(scenario: Scenario) -> list[Easing]:
    if scenario.start and scenario.inbound:
        return []
    key, what = ("entry_speed_kn", "entry") if scenario.inbound else ("exit_speed_kn", "exit")
    speed = getattr(scenario.problem, key)
    return [
        Easing({"problem": {key: less}}, f"the {what} cannot be made at {speed:.3g} kn; {less:.3g} kn can")
        for less in (float(f"{share * speed:.2g}") for share in (0.75, 0.5))
    ]


def _more_force(scenario: Scenario) -> list[Easing]:
    if scenario.tugs:
        stronger = {
            name: tug.replace(bollard_pull_kN=2 * tug.bollard_pull_kN) for name, tug in scenario.tugs.items()
        }
        return [Easing({"tugs": stronger}, "the tugs are too weak; with twice their pull it can be done")]
    size, ship = scenario.ship.dimensions, scenario.ship
    weight_kN = ship.block_coefficient * size.L * size.B * size.d * size.rho * size.g / 1e3
    pull = float(f"{_PULL_PER_WEIGHT * weight_kN:.2g}")
    tug = {"bollard_pull_kN": pull, "fade_kn": _TUG_FADE_KN}
    tugs = {
        name: tug | {"x_m": sign * _TUG_POSITION_L * size.L}
        for name, sign in (("bow_tug", 1), ("stern_tug", -1))
    }
    return [Easing({"tugs": tugs}, f"the ship cannot do it unaided; with two tugs of {pull:g} kN it can")]
