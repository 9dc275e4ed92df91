"""The pilots' practice: each rule at its edge on orders made by hand, and whole plans."""

import itertools

import numpy as np
import pytest
from conftest import SMALL, box

import berthing
from berthing.kernels.sequences import nearest_sequence
from berthing.optimizers.local.rounding import Rounding
from berthing.optimizers.local.shooting import Shooting

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
KNOT, SLOW = 1852 / 3600, 0.5 * 2.08


def faults(scenario, engine, **practice):
    ruled = scenario.replace(practice=practice, problem={"segment_s": 30, "segments": 75})
    margins = berthing.simulate(ruled, {"propeller_rps": engine}, 30 * len(engine)).verification.margins
    return [margin.fault for margin in margins.values() if margin.fault]


@pytest.mark.parametrize(
    ("engine", "practice", "fault"),
    [
        ([SLOW, 0, -SLOW, 0.35 * 2.08], {"telegraph": [0.35, 0.5]}, None),
        ([SLOW, 0, 0.4 * 2.08, 0], {"telegraph": [0.35, 0.5]}, "no step of the telegraph in segment 3"),
        ([1, 0, -1, 0, -1, 1], {"max_reversals": 2}, None),
        ([1, 0, -1, 1, 0, -1], {"max_reversals": 2}, "reverses 3 times"),
        ([1, -1, 0, 0], {"max_reversals": 0}, "reverses 1 times"),
        ([1, 0, 1, 0, 0, -1], {"stop_between_s": 60}, None),
        ([1, 0, 1, 0, -1], {"stop_between_s": 45}, "stops for 30 s, against 45 s"),
    ],
)
def test_rules_on_the_engines_orders(open_water, engine, practice, fault):
    found = faults(open_water, engine, **practice)
    assert [fault in own for own in found] == [True] * bool(fault)


def test_a_ship_that_enters_under_way_has_its_engine_ahead(open_water):
    assert "stops for 0 s" in faults(open_water.replace(maneuver="berthing"), [-1] * 4, stop_between_s=45)[0]


@pytest.mark.parametrize(("foul_kn", "kept"), [(0.9, True), (1.1, False)])
def test_headway_for_going_astern_is_through_the_water(open_water, foul_kn, kept):
    start = {"north_m": 0, "east_m": 0, "heading_deg": 0, "u_mps": 3 * KNOT}
    scenario = open_water.replace(start=start, current={"speed_mps": foul_kn * KNOT, "toward_deg": 180})
    assert (faults(scenario, [-1] * 4, astern_below_kn=4) == []) == kept


def test_the_table_goes_on_at_its_last_slope_and_shrinks_only_for_small_ships(nanko):
    table = {"speed_kn": {"berthing": [[0, 1], [1, 2], [3, 3]]}}
    for length, scale in ((150, 1), (600, 1), (37.5, 0.5)):
        scenario = nanko.replace(ship=nanko.ship.rescaled(length), practice=table)
        points = np.array(scenario.port.berth.point) + np.outer([0.5, 2, 7], [0.6, 0.8]) * length
        caps = berthing.conditions.registry.speed_cap(scenario, points)
        assert caps / KNOT == pytest.approx(scale * np.array([1.5, 2.5, 5]))


@pytest.mark.parametrize(("east", "kept"), [(70.5, True), (69.5, False)])
def test_a_boat_needs_room_though_it_does_no_work(open_water, east, kept):
    tug = {"x_m": 70, "bollard_pull_kN": 300, "fade_kn": 6, "mode": "line", "rate_degps": 3}
    # The line swings past the pile between two orders.
    scenario = open_water.replace(
        tugs={"bow": tug}, port={"obstacles": [box(70, east + 0.1, 0.1, 0.1, "pile")]}, domain="hull"
    )
    margin = berthing.simulate(scenario, {"bow_deg": [100, 100]}, 150).verification.margins["room_bow"]
    assert (margin.fault is None, margin.t_s) == (kept, pytest.approx(30, abs=1))
    assert "pile" in margin.text


def test_rounding_is_the_best_sequence_that_the_rules_allow(nanko):
    rules = {"telegraph": [0.5, 1], "max_reversals": 1, "stop_between_s": 100}
    rounding = Rounding(Shooting(nanko.replace(practice=rules), 1))
    (rule,), wanted = rounding.rules, np.array([0.9, 0.6, -0.9, -0.7, 0.4, -0.3])

    def allowed(orders):
        # The ship comes in ahead, and two segments of 90 s make a stop.
        running = [(k, sign) for k, sign in enumerate([1, *np.sign(orders)]) if sign]
        turns = [b[0] - a[0] for a, b in itertools.pairwise(running) if a[1] != b[1]]
        return len(turns) <= 1 and all(gap > 2 for gap in turns)

    every = [np.array(own) for own in itertools.product([-1, -0.25, 0, 0.25, 1], repeat=6)]
    for orders in every[::37]:
        z = np.append(6.0, np.zeros(100))
        z[2:26:4] = orders
        assert rounding.keeps(z) == allowed(orders)
    best = min(filter(allowed, every), key=lambda orders: (np.cumsum(orders - wanted) ** 2).sum())
    chosen = nearest_sequence(wanted, np.ones(6), rule.ranges, rule.moves, np.zeros(0, int), 0.0, 1.0)
    assert rule.ranges[chosen, 0].tolist() == best.tolist()


def test_the_preset_yields_to_the_users_own_values():
    preset = berthing.build_scenario("practice=pilot")
    assert (preset.reserve, preset.ship.rudder.rate_degps) == (0.25, 2.33)
    own = berthing.build_scenario(
        "practice=pilot", "reserve=0", "costs.effort=0", "ship.rudder.rate_degps=5", "practice.telegraph=null"
    )
    assert (own.reserve, own.costs.effort, own.ship.rudder.rate_degps) == (0, 0, 5)
    assert (own.practice.telegraph, own.costs.changes) == (None, preset.costs.changes)


def test_default_speeds_of_a_large_ship():
    keys = "ship=kvlcc2", "port=terminal", "alongside=true", "tugs=four"
    paper, pilot = berthing.build_scenario(*keys), berthing.build_scenario(*keys, "practice=pilot")
    assert paper.problem.entry_speed_kn == pytest.approx(8 * (320 / 150) ** 0.5)
    assert any("lifts problem.entry_speed_kn from 8 to 11.7 kn" in note for note in paper.notes)
    assert pilot.problem.entry_speed_kn < 8
    assert pilot.face.contact_speed == 0.1
    assert any("is lowered from 8" in note for note in pilot.notes)
    assert any("vector tug" in warning for warning in pilot.warnings)
    assert not any("vector tug" in warning for warning in paper.warnings)


@pytest.fixture(scope="module")
def piloted():
    return berthing.optimize(berthing.build_scenario("practice=pilot", "alongside=true"), **SMALL)


def engine_of(plan):
    return np.array(plan.controls["propeller_rps"][: int(np.ceil(plan.t_f_s / plan.segment_s))])


def test_a_pilots_plan_goes_by_the_telegraph(piloted):
    engine = engine_of(piloted)
    assert piloted.feasible
    assert set(np.round(np.abs(engine) / 2.08, 9)) <= {0, 0.35, 0.5, 0.7, 0.85}
    assert (np.sign(engine[1:] * engine[:-1]) >= 0).all()
    assert np.count_nonzero(np.diff(np.sign(engine[engine != 0]))) <= 2


def test_the_engines_rules_cost_about_a_tenth_of_the_time_at_most(piloted):
    """The speed table and the reserve alone take 1279 s."""
    ends = ("clearance_B", "along_quay_kn", "near_quay_step", "end_stopped", "thrusters_below_kn")
    plan = berthing.optimize(piloted.scenario.replace(practice=dict.fromkeys(ends)), **SMALL)
    assert plan.feasible
    assert plan.t_f_s < 1414


def test_warm_starts_and_the_other_optimizer_keep_to_it(piloted):
    windy = piloted.scenario.replace(wind={"speed_mps": 4})
    assert berthing.optimize(windy, init=piloted, attempts=0).feasible
    assert berthing.optimize(windy, "cmaes", init=piloted, max_generations=2).feasible


def test_replanning_remembers_the_engine(piloted):
    engine = engine_of(piloted)
    t_s = (np.argmax(engine < 0) + 1.5) * piloted.segment_s
    table = piloted.trajectory(0.5)
    again = berthing.replan(piloted, t_s, table[table["t_s"] >= t_s].iloc[0], **SMALL)
    assert again.feasible
    assert again.scenario.start.engines["propeller_rps"].reversals == 1


def test_no_order_is_given_that_has_no_effect():
    plan = berthing.optimize(berthing.build_scenario("tugs=two", "port=ariake"), **SMALL)
    table = plan.trajectory()
    segments = table.groupby(table["t_s"] // plan.segment_s)
    # The thrusters cut off at 5 kn and the tugs fade out at 6.
    fast = segments["u_mps"].min() > 7 * KNOT
    assert fast.sum() >= 2
    orders = segments[["commanded_bow_thruster_rps", "commanded_bow_kN", "commanded_stern_deg"]].first()
    assert (orders[fast & fast.shift(-1, fill_value=False)] == 0).all(axis=None)


def test_a_search_that_is_stopped_at_once_has_something_to_show(piloted):
    assert berthing.optimize(piloted.scenario, watch=lambda status: True).search.interrupted
