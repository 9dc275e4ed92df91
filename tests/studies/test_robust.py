"""What is learnt from made-up runs whose scatter is known, and a robust plan from end to end."""

import re

import numpy as np
import pandas as pd
import pytest
from conftest import SMALL, SMALL_KEYS, box

import berthing
from berthing.conditions.back_off import BackOff
from berthing.conditions.land import clearance_from_land
from berthing.optimizers.local.shooting import Shooting
from berthing.optimizers.local.sqp import Sqp
from berthing.simulation.schedule import Track, sample_times
from berthing.studies.robust import Gusts, Lessons, Trial
from berthing.tracking.monte_carlo import Run, Tracking

SAFE = {"arrived_safely": True, "arrived": True, "min_hull_clearance_m": 1.0}
LATE = SAFE | {"arrived_safely": False, "arrived": False}


@pytest.fixture(scope="module")
def passing(open_water):
    """A departure that passes a rock to starboard, with no more room than its hull needs."""
    rock = box(800, 22, 10, 10, "rock")
    scenario = open_water.replace(port={"obstacles": [rock]}, domain="hull", reserve=0.25)
    return berthing.optimize(scenario, threads=1, **SMALL)


def gap(plan):
    return plan.verification.hull_clearance.min_m


def shifted(plan, east_m, row=SAFE):
    samples = plan.track.samples.copy()
    samples[:, 1] += east_m
    return Run(row, Track(plan.track.t, samples), None)


def test_room_is_asked_for_three_deviations_of_the_scatter(passing):
    east = np.interp(800, *passing.track.states[:, :2].T)
    away = passing.replace(
        scenario=passing.scenario.replace(port={"obstacles": [box(800, east + 50, 10, 10)]})
    )
    for deviation, risky in ((9, False), (15, True)):
        runs = [shifted(away, side * deviation) for side in (1, -1)]
        lessons, lacking = Lessons().learnt(away, Trial(True, runs))
        assert (lacking, lessons.force) == (risky, {})
        assert lessons.room[0][2] == pytest.approx(
            3 * deviation + 0.15 * away.scenario.ship.breadth_m, rel=0.03
        )


def test_force_is_spared_only_where_failed_runs_had_none_left(passing):
    keys, flat_out = passing.scenario.actuation.keys, shifted(passing, 0, LATE)
    flat_out.with_feedback.actuators[:] = 0
    flat_out.with_feedback.actuators[:, keys.index("propeller_rps")] = passing.scenario.actuation.limits()[
        1, keys.index("propeller_rps")
    ]
    assert Lessons().learnt(passing, Trial(True, [flat_out._replace(row=SAFE)]))[0].force == {}
    lessons = Lessons().learnt(passing, Trial(False, [flat_out]))[0]
    assert list(lessons.force) == ["propeller_rps"]

    steered = passing.scenario.replace(**lessons.replace(room=()).costs(passing.scenario))
    gentler = berthing.optimize(steered, init=passing, threads=1, attempts=0)
    most = [np.median(plan.trajectory()["propeller_rps"]) for plan in (gentler, passing)]
    assert most[0] < 0.95 * most[1]


@pytest.mark.parametrize("lessons", [Lessons(room=[(790, 12, 30)]), Lessons(force={"propeller_rps": 10})])
def test_the_search_and_the_judge_agree_on_a_back_off(passing, lessons):
    steered = passing.scenario.replace(**lessons.costs(passing.scenario))
    problem = Shooting(steered, 32)
    point = Sqp(problem, problem.encode(passing.schedule)).point
    track = Track(sample_times(passing.t_f_s, passing.segment_s / 32), point.track)
    cost = BackOff(steered).measure(passing.schedule, track)
    assert 100 < cost == pytest.approx(problem.seconds(point) - passing.t_f_s, rel=0.02)


def test_a_plan_that_fails_is_made_again_and_then_afresh(passing):
    gusts = Gusts(
        passing.scenario, lambda plan: Trial(False, [shifted(plan, 0, row) for row in [LATE] + 9 * [SAFE]]), 3
    )
    cuts = [gusts.cut(passing) for _ in range(3)]
    assert [(cut.changes is not None, cut.afresh) for cut in cuts] == [
        (True, False),
        (True, True),
        (False, False),
    ]
    assert "not shown to be robust" in gusts.reported(passing).verification.warnings[-1]


def test_a_robust_plan_keeps_off_what_the_fastest_one_hits(passing, monkeypatch):
    """Here each run lies 8 m to one side of its plan."""
    seeds = []

    def off_track(plan, numbers, seed, **errors):
        seeds.append((seed, plan.t_f_s))
        runs = [shifted(plan, 8 * (-1) ** number).with_feedback for number in numbers]
        gaps = np.array(
            [clearance_from_land(plan.scenario, plan.scenario.hull, run).min_m for run in runs[:2]]
        )
        gaps = np.resize(gaps, len(runs))
        table = pd.DataFrame({"arrived": True, "arrived_safely": gaps > 0, "min_hull_clearance_m": gaps})
        return Tracking(table, runs, [], plan.scenario)

    monkeypatch.setattr("berthing.studies.robust.track", off_track)
    plan = berthing.optimize(passing.scenario, robust=True, threads=1, **SMALL)
    assert (plan.feasible, plan.scenario) == (True, passing.scenario)
    assert plan.search.task != passing.search.task
    assert gap(passing) < 1 < 2.3 * 8 < gap(plan)
    assert plan.verification.notes[-1].startswith("robust: 128 of 128 runs")
    # No plan is tested on the runs of another.
    assert len(set(seeds)) == len(dict(seeds)) > 1


def test_a_boat_that_touched_is_planned_longer():
    scenario = berthing.build_scenario("tugs=on_lines")
    plan = berthing.simulate(scenario, {"propeller_rps": [0.0]}, 60)
    fouled = shifted(plan, 0, SAFE | {"arrived_safely": False, "kept_boat_room": False})
    changes = Lessons().learnt(plan, Trial(False, [fouled]))[0].changes(scenario)
    assert [tug.reach for tug in changes["tugs"].values()] == pytest.approx([1.15 * 70] * 2)


def test_the_command_tells_of_the_runs(cli):
    status, text = cli("optimize", "robust=true", "reserve=0.25", "figures=[]", "threads=1", *SMALL_KEYS)
    assert status == 0
    assert re.search(r"robust.*: \d+ of \d+ runs in gusts arrive safely", text)
