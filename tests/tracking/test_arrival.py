import numpy as np
import pytest
from conftest import box

from berthing.kernels import tracking_cost
from berthing.scenario.domain import place
from berthing.simulation.forces import by_name
from berthing.simulation.schedule import Track
from berthing.tracking.arrival import Arrival
from berthing.tracking.controller import penalties
from berthing.tracking.disturbances import Disturbances

# The ship heads north with its starboard side 1.5 m from a quay to the east.
FACE = 24.4625 / 2 + 1.5


def at_quay(nanko, *more, **changes):
    port = {
        "obstacles": [box(0, FACE + 50, 1000, 50, "quay"), *more],
        "chart": None,
        "berth": {"north_m": 0, "east_m": 0, "heading_deg": 0},
        "fender_m": 1.5,
    }
    return nanko.replace(port=port, alongside=True, side_to="starboard", **changes)


def drifting(scenario, north=0.0, u=0.0, v=0.0, r=0.0, east=-10.0):
    """The outcome of a steady motion."""
    t = np.arange(0.0, 400.0, 0.5)
    samples = np.zeros((len(t), 11))
    samples[:, :6] = np.column_stack([north + u * t, east + v * t, r * t, *np.outer([u, v, r], t**0)])
    arrival = Arrival(scenario, scenario)
    return arrival.outcome(arrival.until_end(Track(t, samples)))


def test_a_slow_ship_arrives_on_reaching_the_fenders(nanko):
    outcome = drifting(at_quay(nanko), v=0.1)
    assert (outcome.arrived_safely, outcome.contact, outcome.contact_mps) == (True, False, 0)
    assert (outcome.arrival_s, outcome.fender_mps) == pytest.approx((100, 0.1), rel=0.006)


@pytest.mark.parametrize(("speed", "gentle"), [(0.14, True), (0.16, False)])
@pytest.mark.parametrize(("solid", "gap"), [(True, 0.75), (False, 0)])
def test_only_a_gentle_touch_of_the_face_is_an_arrival(nanko, speed, gentle, solid, gap):
    outcome = drifting(at_quay(nanko, problem={"solid_fenders": solid}), north=8, v=speed)
    assert (outcome.arrived, outcome.contact, outcome.min_hull_clearance_m) == (gentle, not gentle, gap)
    assert outcome.contact_mps == pytest.approx(speed)


def test_a_swinging_bow_touches_at_its_own_speed(nanko):
    outcome = drifting(at_quay(nanko), north=8, r=0.003)
    assert (outcome.contact, outcome.contact_mps) == (True, pytest.approx(0.003 * 75, rel=0.04))


def test_scraping_along_or_touching_elsewhere_is_contact(nanko):
    scraping = drifting(at_quay(nanko), north=-115, u=1.0, v=0.1)
    elsewhere = drifting(at_quay(nanko), north=400, v=0.1)
    assert (scraping.arrived, scraping.contact, elsewhere.arrived, elsewhere.contact) == (False, True) * 2
    assert elsewhere.contact_mps == 0


def test_drifting_gently_onto_the_face_half_a_length_off_is_no_arrival(nanko):
    outcome = drifting(at_quay(nanko), north=70, v=0.1)
    assert (outcome.arrived, outcome.contact, outcome.contact_mps) == (False, True, pytest.approx(0.1))


def test_a_buoy_on_the_way_spoils_an_arrival(nanko):
    outcome = drifting(at_quay(nanko, box(0, -20, 1, 1)), v=0.1)
    assert (outcome.arrived, outcome.contact, outcome.arrived_safely) == (True, True, False)


@pytest.mark.parametrize(
    ("abeam_B", "course_deg", "arrived"), [(0.95, 0, True), (1.05, 0, False), (0, -14, True), (0, 16, False)]
)
def test_a_departure_ends_at_the_gate_whatever_its_sway(open_water, abeam_B, course_deg, arrived):
    """It heads north at 2 m/s, far under the exit speed, and crosses the gate after 100 s."""
    v = 2 * np.tan(np.radians(course_deg))
    outcome = drifting(open_water, north=1300, u=2.0, v=v, east=abeam_B * 24.4625 - 100 * v)
    assert (outcome.arrived_safely, outcome.contact) == (arrived, False)
    assert outcome.position_error_m == pytest.approx(abeam_B * 24.4625, abs=1.1)
    assert outcome.heading_error_deg == pytest.approx(abs(course_deg))


def test_the_closing_limit_tightens_towards_the_fenders(nanko, monkeypatch):
    states = np.array([[0, east, 0, 0, 0.3, 0] for east in (0.0, -12.5, -100.0)])
    p = by_name(penalties(at_quay(nanko))[0])
    monkeypatch.setattr(tracking_cost, "_square", tracking_cost._square.py_func)
    costs = [tracking_cost.closing_cost.py_func(p, state, 1.0, 0.0, ()) for state in states]
    # The two corners on the quay's side count, and the other two are over a breadth away.
    assert np.sqrt(costs) / p.closing_weight == pytest.approx([0.3 - 0.04, 0.3 - (0.1 + 14 / 140), 0])


def test_a_start_is_drawn_within_two_deviations(nanko):
    usual = Disturbances(turbulence=0, start_error_m=10, start_error_deg=2, coefficient_error=0)
    rng = np.random.default_rng(0)
    off = np.linalg.norm(
        [usual.start_error(nanko, rng) / [10, 10, np.radians(2)] for _ in range(2000)], axis=1
    )
    # The median of a chi distribution with three degrees of freedom.
    assert (off.max(), np.median(off)) == pytest.approx((2, 1.538), rel=0.05)


def test_a_moored_ship_never_starts_inside_its_quay(nanko):
    scenario, rng = at_quay(nanko, maneuver="unberthing"), np.random.default_rng(0)
    usual = Disturbances(turbulence=0, start_error_m=None, start_error_deg=2, coefficient_error=0)
    poses = np.array([usual.start_error(scenario, rng) for _ in range(50)])
    assert place(np.array([[75, 24.4625 / 2], [-75, 24.4625 / 2]]), poses)[..., 1].max() <= FACE - 1.35
    assert np.abs(poses[:, 0]).max() > 1
