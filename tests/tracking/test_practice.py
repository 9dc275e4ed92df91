from pathlib import Path

import numpy as np
import pytest
from conftest import SMALL, box

import berthing
from berthing.kernels.tracking_boats import viable_bearings
from berthing.kernels.tracking_engine import Telegraph, improve_sequences
from berthing.simulation.schedule import Track
from berthing.tracking.safety import other_conditions
from berthing.units import KNOT

pytestmark = pytest.mark.filterwarnings("ignore:alongside")


@pytest.fixture(scope="module")
def pilot():
    """Of `port=ariake wind=10ms alongside=true practice=pilot`."""
    return berthing.load_plan(Path(__file__).with_name("pilot_plan.json"))


def reversals(track):
    """The seconds at stop in each."""
    running = np.flatnonzero(track.actuators[:, 1])
    changes = np.flatnonzero(np.diff(np.sign(track.actuators[running, 1])))
    return track.t[running[changes + 1] - 1] - track.t[running[changes]]


def test_runs_arrive_by_telegraph(pilot):
    result = berthing.track(pilot, 6, sensors="gnss", open_loop=False)
    assert result.table["arrived_safely"].all()
    # The plan is at full ahead for over a third of its time.
    assert result.saturation.set_index("control")["share_at_limit"]["propeller_rps"] > 0.3
    for track in result.with_feedback:
        shares = np.abs(track.actuators[1:, 1]) / pilot.scenario.ship.propeller.max_ahead_rps
        assert set(shares.round(9)) <= {0, 0.35, 0.5, 0.7, 0.85}
        assert 1 <= len(reversals(track)) <= 2
        assert reversals(track).min() >= 45 - 1e-6


def test_runs_change_the_engine_little_more_often_than_their_plan(pilot):
    def changes(track):
        return np.count_nonzero(np.diff(track.actuators[1:, 1]))

    runs = berthing.track(pilot, 9, sensors="gnss", max_replans=0, open_loop=False).with_feedback
    assert np.median([*map(changes, runs)]) <= changes(pilot.track) + 3


def test_runs_order_no_thruster_at_speed_though_their_plan_does(pilot):
    def fastest(track):
        return np.hypot(*track.states[track.actuators[:, 2:].any(axis=1), 3:5].T).max() / KNOT

    strict = pilot.replace(scenario={"practice": {"thrusters_below_kn": 3}})
    runs = berthing.track(strict, 2, max_replans=0, open_loop=False).with_feedback
    assert fastest(pilot.track) > 3.5
    assert 2.5 < max(map(fastest, runs)) <= 3


def test_a_sequence_of_steps_waits_at_stop_and_pays_for_each_change():
    """The engine runs ahead, is wanted astern, and must stop for three orders in between."""
    rule = Telegraph(np.array([-1.0, -0.25, 0, 0.25, 1]), 3, 2.0, 1e9, 0.1, 10.0)
    state, box = (
        np.array([[1, 0, 0, 0.25, 0.5, -0.25, 0, 0]]),
        np.array([-1.0, 1])[:, None, None] + np.zeros((1, 16)),
    )
    wanted, weights = np.array([[0.0] * 3 + [-0.25] * 13]), np.ones((1, 16, 2))

    def improved(first, price, moves):
        orders = np.full((1, 16), first)
        improve_sequences(rule, moves, state, box, orders, wanted, weights, np.array([price]), np.zeros(1))
        return orders.tolist()

    assert improved(-0.25, 0.0, 0) == improved(0.25, 1.0, 2) == wanted.tolist()
    assert improved(0.25, 1e9, 2) == [[0.25] * 16]


def test_rules_that_are_stricter_than_the_plans_are_kept(pilot):
    assert pilot.track.states[pilot.track.actuators[:, 1] < 0, 3].max() > 1.7 * KNOT
    strict = pilot.replace(scenario={"practice": {"max_reversals": 1, "astern_below_kn": 1.6}})
    for track in berthing.track(strict, 2, max_replans=0, open_loop=False).with_feedback:
        assert len(reversals(track)) == 1
        assert track.states[track.actuators[:, 1] < 0, 3].max() <= 1.6 * KNOT


def test_an_engine_without_steps_still_stops_before_it_reverses(plan):
    assert reversals(plan.track).min() == 0
    slow = plan.replace(scenario={"practice": {"stop_between_s": 25}})
    assert reversals(berthing.track(slow, 1, max_replans=0, open_loop=False).with_feedback[0]).min() >= 25


@pytest.mark.parametrize(
    ("edge", "given", "expected"),
    [
        ([-500, 35, 500, 35], 0, (-100, 30)),  # a quay at half the reach
        ([-500, 35, 500, 35], 90, (-100, 30)),
        ([50, 0, 50, 50], 60, (45, 100)),  # a pier from dead ahead to the end of the reach
        ([50, 0, 50, 50], 10, (-100, 0)),
        ([-500, 71, 500, 71], 0, (-100, 100)),
    ],
)
def test_a_boats_clear_bearings(edge, given, expected):
    lines = np.array([[[0.0, 0.0, 0.0, given / 100]]])
    ends = viable_bearings(np.array([[edge]], float), lines, np.ones(1), 70.0, 1e-6, np.radians(100))[0, 0]
    assert 100 * ends == pytest.approx(expected, abs=2.01)


def test_a_boat_is_not_let_into_a_gap_that_closes():
    """A pier comes within reach at the third look, and shuts the sector beyond 45° at the fourth."""
    far, pier = [[900, 0, 900, 1]] * 2, [[20, 20, 60, 60], [900, 0, 900, 1]]
    edges = np.array([far, far, pier, [[20, 20, 60, 60], [20, 20, -30, 20]]], float)
    lines = np.tile([0, 0, 0, 0.9], (1, 4, 1))
    high = viable_bearings(edges, lines, np.full(4, 0.1), 70.0, 1e-6, np.radians(100))[0, :, 1]
    assert 100 * high == pytest.approx([65, 55, 45, 45], abs=2.01)


def test_boats_keep_clear_of_a_quay_that_their_plan_pulls_them_into():
    scenario = berthing.build_scenario(
        "wind=10ms", "wind.from_deg=319", "reserve=0.25", "alongside=true", "tugs=on_lines"
    )
    short = {name: tug.replace(reach_m=1) for name, tug in scenario.tugs.items()}
    plan = berthing.optimize(scenario.replace(tugs=short), **SMALL).replace(scenario=scenario)
    assert other_conditions(scenario, plan.track)[0]["min_boat_room_m"] < 0
    table = berthing.track(plan, 3, sensors="gnss", max_replans=0, open_loop=False).table
    assert (table["kept_boat_room"] & table["arrived_safely"]).all()


def test_a_boat_ashore_is_unsafe(nanko):
    tug = {"x_m": 75, "bollard_pull_kN": 100, "fade_kn": 5, "mode": "line"}
    samples = np.zeros((2, 13))
    for north, room in ((175, 20), (150, -5)):
        scenario = nanko.replace(
            tugs={"bow": tug}, port={"obstacles": [box(north, 0, 10, 99)], "chart": None}
        )
        columns, safe = other_conditions(scenario, Track(np.arange(2.0), samples))
        assert (columns["min_boat_room_m"], safe) == (pytest.approx(room, abs=0.1), room > 0)


@pytest.mark.parametrize(("speed", "kept", "safe"), [(0, True, True), (3, False, True), (7, False, False)])
def test_squat_first_takes_the_keel_clearance_and_then_the_keel(open_water, speed, kept, safe):
    scenario = open_water.replace(port={"depth_m": 11.057, "min_keel_clearance_m": 0.99})
    samples = np.zeros((9, 11))
    samples[:, 3] = speed
    columns, untouched = other_conditions(scenario, Track(np.arange(9.0), samples))
    assert (columns["kept_keel_clearance"], untouched) == (kept, safe)
