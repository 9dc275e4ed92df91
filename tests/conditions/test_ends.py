"""The ends of a manoeuvre: each rule at its edge on motions made by hand, and whole plans by the audit."""

import numpy as np
import pytest
import shapely
from conftest import SMALL, box
from fleet import five_keys

import berthing
from berthing.benchmark.audit import audit
from berthing.conditions.quay import AlongQuay
from berthing.conditions.registry import conditions_of
from berthing.conditions.terms import Margins
from berthing.kernels.layout import SETTINGS
from berthing.scenario.clearance import shapes
from berthing.simulation.schedule import Schedule, Track
from berthing.simulation.trim import first_sample

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
KNOT, L, B, FULL = 1852 / 3600, 150, 24.4625, 2.08
# The ship heads north with its starboard side 2 m from a quay to the east, which ends 120 m north of it.
FACE = B / 2 + 2
ALONG = [[0, 0.1], [1, 0.8]]


def at_quay(nanko, *more, **changes):
    port = {
        "obstacles": [box(-440, FACE + 50, 560, 50, "quay"), *more],
        "chart": None,
        "berth": {"north_m": 0, "east_m": 0, "heading_deg": 0},
        "entrance": {"north_m": -300, "east_m": -1500, "heading_deg": 90},
        "fender_m": 2,
    }
    return nanko.replace(port=port, alongside=True, side_to="starboard").replace(**changes)


def found(scenario, north=0.0, east=0.0, heading_deg=0.0, u=0.0, v=0.0, **orders):
    """The margins and the warnings of a state that is held for a minute, under orders in SI."""
    commands = scenario.actuation.idle + [orders.get(key, 0.0) for key in scenario.actuation.keys]
    sample = [north, east, np.radians(heading_deg), u, v, 0, 0, *commands]
    track = Track(np.arange(61.0), np.tile(sample, (61, 1)))
    findings = [own.check(Schedule(60.0, 90.0, commands[None]), track) for own in conditions_of(scenario)]
    return {key: own for one in findings for key, own in one.margins.items()}, [
        warning for one in findings for warning in one.warnings
    ]


def kept(key, *given, **state):
    margins = found(*given, **state)[0]
    return key not in margins or margins[key].fault is None


def test_the_hull_keeps_half_a_fender_off_the_face_under_no_practice(nanko):
    assert found(at_quay(nanko), east=0.9)[0]["solid_fenders"].least == pytest.approx(0.1)
    assert "0.9 m from quay" in found(at_quay(nanko), east=1.1)[0]["solid_fenders"].fault
    assert not kept("min_clearance", at_quay(nanko), north=-400, east=1.1)
    assert "solid_fenders" not in found(at_quay(nanko, problem={"solid_fenders": False}), east=1.1)[0]


@pytest.mark.parametrize("rule", [{"practice": {"clearance_B": 0.5}}, {"port": {"min_clearance_m": B / 2}}])
def test_the_clearance_is_from_all_but_the_berths_own_face(nanko, rule):
    scenario = at_quay(nanko, **rule)
    margins, warnings = found(scenario)
    assert (margins["min_clearance"].least, warnings) == (pytest.approx(np.hypot(15, 2) - B / 2), [])
    assert kept("min_clearance", scenario, north=-400, east=2 - B / 2 - 0.1)
    assert not kept("min_clearance", scenario, north=-400, east=2 - B / 2 + 0.1)


def test_a_neighbour_that_is_nearer_at_rest_gets_nine_tenths_of_that(nanko):
    scenario = at_quay(nanko, box(-L / 2 - 58, 0, 50, 10, "moored ship"), practice={"clearance_B": 0.5})
    (warning,) = found(scenario)[1]
    assert "8 m from moored ship" in warning
    assert [kept("min_clearance", scenario, north=north) for north in (-0.7, -0.9)] == [True, False]
    # The quay is not the neighbour, and still gets the whole clearance.
    assert not kept("min_clearance", scenario, north=-500, east=-8)


def test_a_narrow_berth_lowers_the_clearance_only_near_it(nanko):
    scenario = at_quay(nanko, port={"min_clearance_m": 20})
    assert kept("min_clearance", scenario, north=-200, east=2 - 14)
    assert not kept("min_clearance", scenario, north=-600, east=2 - 19)


def test_the_clearance_holds_from_other_ships(nanko):
    other = {
        "name": "coaster",
        "length_m": 80,
        "breadth_m": 10,
        "track": [{"t_s": 0, "north_m": 900, "east_m": 0, "heading_deg": 0}],
    }
    scenario = at_quay(nanko, traffic={"ships": [other]}, practice={"clearance_B": 0.5})
    assert found(scenario, north=900, east=-(5 + B + 1))[0]["min_clearance"].least == pytest.approx(1)
    sample = np.array([900, -(5 + B + 1), *np.zeros(9)])
    assert Margins(scenario)(np.zeros(()), sample)["stand_off_traffic"] == pytest.approx(1)


@pytest.mark.parametrize(("gap_B", "allowed"), [(0, 0.1), (0.5, 0.45), (0.99, 0.793)])
def test_the_speed_along_the_quay_grows_with_the_gap(nanko, gap_B, allowed):
    scenario = at_quay(nanko, practice={"along_quay_kn": ALONG})
    for way in (1, -1):
        margins = found(scenario, east=-gap_B * B, u=way * KNOT, v=0.05)[0]
        assert margins["along_quay"].least == pytest.approx(allowed - 1)


def test_it_is_free_beyond_the_last_gap_and_past_the_quays_end_but_not_where_the_quay_runs_on(nanko):
    scenario = at_quay(nanko, practice={"along_quay_kn": ALONG})
    assert kept("along_quay", scenario, east=-1.01 * B, u=2)
    assert kept("along_quay", scenario, north=120 + L / 2 + 1.01 * B, u=2)
    assert not kept("along_quay", scenario, north=-250, east=-0.9 * B, u=2)


def test_the_gap_to_the_fenders_is_shapelys_in_the_check_and_in_the_search(nanko):
    scenario, rng = at_quay(nanko, practice={"along_quay_kn": [[0, 0.1], [9, 9.1]]}), np.random.default_rng(0)
    samples = np.zeros((300, 11))
    samples[:, :3] = rng.uniform([-200, -150, -3], [250, -10, 3], (300, 3))
    gaps = shapely.distance(
        shapes(scenario.hull, samples), shapely.LineString([(-2.6 * L, B / 2), (120, B / 2)])
    )
    clear = gaps > 0
    expected = (0.1 + gaps[clear] / B) * KNOT
    assert AlongQuay(scenario).allowed(samples)[clear] == pytest.approx(expected)
    assert Margins(scenario)(np.zeros(()), samples)["along_quay"][clear] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("gap_B", "share", "allowed"),
    [(0.9, 0.5, True), (0.9, 0.7, False), (0.9, -0.7, False), (1.1, 0.85, True)],
)
def test_the_engine_is_light_near_the_quay(nanko, gap_B, share, allowed):
    scenario = at_quay(nanko, practice={"near_quay_step": "slow"})
    assert kept("near_quay_step", scenario, east=-gap_B * B, propeller_rps=share * FULL) == allowed


@pytest.mark.parametrize(
    ("wind_mps", "share", "allowed"),
    [
        (0, 0, True),
        (0, 0.35, False),
        (5, 0.35, False),
        (22, 0.5, True),
        (22, 0.85, False),
        (22, -0.35, False),
    ],
)
def test_a_berthing_ends_at_stop_unless_the_weather_needs_the_engine(nanko, wind_mps, share, allowed):
    """A head wind of 22 m/s is about 110 kN on this ship, and its engine has 220 kN at full revolutions."""
    scenario = at_quay(nanko, practice={"end_stopped": True}, wind={"speed_mps": wind_mps, "from_deg": 0})
    assert kept("end_stopped_propeller_rps", scenario, propeller_rps=share * FULL) == allowed


@pytest.mark.parametrize(("seconds", "allowed"), [(90.01, False), (104, False), (106, True)])
def test_a_stop_for_the_last_instant_is_no_stop(nanko, seconds, allowed):
    plan = berthing.simulate(
        nanko.replace(practice={"end_stopped": True}), {"propeller_rps": [1, 0]}, seconds
    )
    assert (plan.verification.margins["end_stopped_propeller_rps"].fault is None) == allowed


@pytest.mark.parametrize(("foul_kn", "allowed"), [(0.9, True), (1.1, False)])
def test_thrusters_and_boats_work_only_below_their_speeds_through_the_water(open_water, foul_kn, allowed):
    line = {"bollard_pull_kN": 300, "fade_kn": 6, "mode": "line"}
    scenario = open_water.replace(
        practice={"thrusters_below_kn": 3, "tugs_below_kn": 3},
        current={"speed_mps": foul_kn * KNOT, "toward_deg": 180},
        tugs={"bow": line | {"x_m": 75}, "stern": line | {"x_m": -75}},
    )
    assert kept("thruster_speed", scenario, u=2 * KNOT, bow_thruster_rps=-0.1) == allowed
    assert kept("boat_speed", scenario, u=2 * KNOT, bow_kN=1e3) == allowed
    assert kept("boat_speed", scenario, u=2 * KNOT, stern_kN=1e3)


@pytest.mark.parametrize(("knots", "needs_room"), [(4.9, True), (5.1, False)])
def test_a_boat_that_lies_along_the_hull_needs_no_room(nanko, knots, needs_room):
    boat = {
        "x_m": 0,
        "y_m": B / 2,
        "bollard_pull_kN": 300,
        "fade_kn": 6,
        "mode": "push_pull",
        "side": "starboard",
    }
    scenario = at_quay(nanko, practice={"tugs_below_kn": 5}, tugs={"mid": boat})
    assert kept("room_mid", scenario, north=-500, east=-30, u=knots * KNOT) != needs_room
    sample = np.array([-500, -30, 0, knots * KNOT, *np.zeros(8), np.pi / 2])
    assert (Margins(scenario)(np.zeros(()), sample)["boats"] < 0) == needs_room


@pytest.mark.parametrize(
    ("state", "missed"),
    [
        ({"east": 0.49 * B, "heading_deg": 20, "v": -3.2 * np.tan(np.radians(24.9))}, None),
        ({"east": -0.51 * B}, "offset"),
        ({"north": 1499.9}, "line"),
        ({"v": 3.2 * np.tan(np.radians(5.1))}, "course"),
        ({"u": 5.99 * KNOT}, "speed"),
    ],
)
def test_the_gate_leaves_sway_and_heading_free(open_water, state, missed):
    margins = found(open_water.replace(problem={"exit": "gate"}), **{"north": 1500.5, "u": 3.2} | state)[0]
    assert [key for key, own in margins.items() if own.fault] == [f"gate_{missed}"] * bool(missed)


def test_a_practice_sets_the_gate_unless_the_user_says_otherwise():
    keys = [], ["practice=pilot"], ["practice=pilot", "problem.exit=point"], ["problem.exit=gate"]
    assert [berthing.build_scenario(*own).problem.exit for own in keys] == ["point", "gate", "point", "gate"]


@pytest.mark.parametrize("maneuver", ["berthing", "unberthing"])
def test_a_pilots_plan_with_boats_passes_the_audit(maneuver):
    keys = "practice=pilot", "alongside=true", "tugs=push_pull", "wind=5ms", f"maneuver={maneuver}"
    plan = berthing.optimize(berthing.build_scenario(*keys), **SMALL)
    assert plan.feasible
    assert audit(plan) == []
    # The audit can see these rules broken.
    strict = {"along_quay_kn": [[0, 0.01], [1, 0.1]], "thrusters_below_kn": 0.1, "tugs_below_kn": 0.1}
    broken = audit(plan.replace(scenario={"practice": strict}))
    assert {
        "it is too fast along the quay",
        "a thruster is ordered at speed",
        "tug bow works at speed",
    } <= set(broken)


@pytest.mark.parametrize(("side_to", "heading_deg"), [("starboard", 0), ("port", 180)])
def test_pods_are_turned_off_the_quay_before_letting_go(nanko, side_to, heading_deg):
    ship = five_keys("ferry", 150, B, 6, propulsion="pods", propellers=2)
    scenario = at_quay(nanko.replace(ship=ship), maneuver="unberthing", practice={"along_quay_kn": ALONG})
    berth = {"north_m": 0, "east_m": 0, "heading_deg": heading_deg}
    scenario = scenario.replace(port={"berth": berth}, side_to=side_to)
    bearings = first_sample(scenario)[SETTINGS:][list(scenario.actuation.slewing_all_round)]
    # The quay lies to the east, so both push west.
    assert (np.degrees(bearings) + heading_deg) % 360 == pytest.approx([270, 270])
