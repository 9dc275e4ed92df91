"""A run at a wall, on which the safe speed is known by hand."""

import json
import math

import numpy as np
import pytest
import shapely
from conftest import SMALL, box
from fleet import POD, fitted_with

import berthing
from berthing.conditions.failsafe import FailSafe
from berthing.conditions.responses.contact import Hazards
from berthing.conditions.responses.search import Moments, Responder
from berthing.kernels.layout import SETTINGS
from berthing.scenario.domain import hull_corners, place
from berthing.scenario.failures import Emergency, failures_of
from berthing.units import KNOT

FAILSAFE = {"failures": ["blackout"], "impact_kn": 3.5, "horizon_s": 400}
BUDGET = SMALL | {"threads": 1}


@pytest.fixture(scope="module")
def dock(nanko):
    """The berth is 900 m north of the entrance, and a wide wall stands 100 m beyond the bow."""
    port = {
        "obstacles": [box(225, 0, 50, 4000, "wall")],
        "chart": None,
        "berth": {"north_m": 0, "east_m": 0, "heading_deg": 0},
        "entrance": {"north_m": -900, "east_m": 0, "heading_deg": 0},
    }
    problem = {"t_f_min_s": 100, "entry_speed_kn": 4, "segments": 12, "t_f_max_s": 1080}
    return nanko.replace(
        port=port, ship=fitted_with(pod=POD | {"y_m": 0, "thrust_kN": 900}), domain="hull", problem=problem
    )


@pytest.fixture(scope="module")
def front(dock):
    return berthing.tradeoff(dock.replace(failsafe=FAILSAFE), [], against="impact", **BUDGET)


@pytest.fixture(scope="module")
def plans(front):
    return tuple(front.plan)


def test_plan_keeps_the_limit_that_the_fastest_breaks_and_beats_one_speed_limit(plans):
    fastest, safe = plans
    found = berthing.failures(safe, ["blackout"], every_s=1.7, ships=0, threads=1)
    assert (safe.feasible, found.settings.horizon_s) == (True, 400)
    assert 3.3 < found.table.impact_mps.max() / KNOT <= 3.5
    # Under one limit for the whole way, the ship could go no faster than it may strike.
    assert fastest.t_f_s < safe.t_f_s < 900 / (3.5 * KNOT)


def test_it_is_saved_without_its_branches_and_verified_afresh(front, plans, tmp_path):
    fastest, safe = plans
    berthing.save_plan(safe, tmp_path / "plan.json")
    saved = json.loads((tmp_path / "plan.json").read_text())["scenario"]["failsafe"]
    assert saved == FAILSAFE | {"delay_s": 30}
    assert berthing.verify(berthing.load_plan(tmp_path / "plan.json")).margins["failsafe_blackout"].least >= 0
    unsafe = berthing.simulate(safe.scenario, fastest.controls, fastest.t_f_s).verification
    assert len(unsafe.faults) == 1
    assert "blackout" in unsafe.faults[0]
    assert unsafe.margins["failsafe_blackout"].least == pytest.approx(3.5 - front.impact_kn[0], abs=0.02)


def test_a_plan_that_is_safe_only_within_its_horizon_warns(dock):
    """The bow is 1000 m from the wall at 4 kn, which a dead ship does not cover in 400 s."""
    coasting = berthing.simulate(dock.replace(failsafe=FAILSAFE | {"impact_kn": 0}), {"pod_kN": [0]}, 5)
    assert coasting.verification.margins["failsafe_blackout"].fault is None
    assert any("only for the 400 s" in one and "wall" in one for one in coasting.verification.warnings)
    gentle = berthing.simulate(dock.replace(failsafe=FAILSAFE), {"pod_kN": [0]}, 5)
    assert not any("horizon" in one for one in gentle.verification.warnings)


def test_diagnosis_names_the_failure_its_place_and_a_speed_that_would_do(front, plans):
    fastest, safe = plans
    unsafe = berthing.simulate(safe.scenario, fastest.controls, fastest.t_f_s)
    where, speed = berthing.diagnose(unsafe, stopped=lambda: True)
    assert all(word in where for word in ("blackout", "wall", "34.6"))
    assert 0 < float(speed.split("impact_kn=")[1].split()[0]) - front.impact_kn[0] < 0.07


def test_entrance_speed_is_the_one_that_coasts_down_to_the_limit(dock):
    ship, keys = dock.ship, FAILSAFE | {"horizon_s": 1000}
    decay = ship.length_m * (ship.inertia.m + ship.inertia.mx) / -ship.hull.X0F
    knots = FailSafe(dock.replace(failsafe=keys, problem={"entry_speed_kn": 8})).entrance_speed_kn()
    assert 0.92 < knots / (3.5 * math.exp(1000 / decay)) <= 1
    assert FailSafe(dock.replace(failsafe=keys)).entrance_speed_kn() is None


def test_only_a_default_speed_is_lowered_and_with_a_note():
    key = "failsafe={failures: [blackout], impact_kn: 2}"
    with pytest.warns(UserWarning, match="entry_speed_kn is lowered from 8 .* failsafe"):
        assert berthing.build_scenario(key).problem.entry_speed_kn < 6
    assert berthing.build_scenario(key, "problem.entry_speed_kn=8").problem.entry_speed_kn == 8


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("failsafe={failures: [tug], impact_kn: 1}", "choose from blackout"),
        ("failsafe.failures=blackout", "impact_kn is missing"),
        ("failsafe.impact_kn=-1", "impact_kn"),
    ],
)
def test_bad_keys_are_refused(key, words):
    with pytest.raises(berthing.InputError, match=words):
        berthing.build_scenario(key)


def test_kernels_gap_is_a_close_lower_bound_that_tells_contact_exactly(nanko):
    rng, emergency = np.random.default_rng(0), Emergency(delay_s=0, horizon_s=1e-6)
    samples = np.zeros((2000, SETTINGS + 4))
    samples[:, :3] = rng.uniform([-900, -1400, 0], [200, 200, 7], (2000, 3))
    responder, at = (
        Responder(nanko, Hazards(nanko), emergency),
        Moments(samples[:, 0], samples, samples[:, SETTINGS:]),
    )
    idle = np.zeros((2000, 1, responder.stages, 4))
    gaps = responder.follow(failures_of(nanko.actuation)[0], at, idle, 30.0)["margin"][:, 0]
    exact = shapely.distance(
        shapely.polygons(place(hull_corners(nanko.ship), samples)), nanko.port.land.boundary
    )
    near = (exact > 0.1) & (exact < 30)
    assert min(near.sum(), (exact == 0).sum()) > 50
    assert (gaps[exact == 0] < 0.1).all()
    assert ((gaps[near] < exact[near] + 0.1) & (gaps[near] > 0.7 * exact[near] - 0.1)).all()


def test_tradeoff_buys_a_gentler_impact_with_time(front):
    assert list(front.on_front) == [True, True]
    assert front.impact_kn[1] <= front.impact_limit_kn[1] == 3.5 < front.impact_kn[0]
