"""Every hull and actuator: the kernel against its scalar twin, in a mirror, and at another scale."""

import numpy as np
import pytest
from fleet import POD, TUG, fitted_with, moving, sail, screw, shipped

from berthing.benchmark import textbook
from berthing.physics.registry import ACTUATORS, HULLS
from berthing.scenario.scenario import Wind
from berthing.simulation.forces import accelerations
from berthing.simulation.model import pack_model, scenario_model
from berthing.simulation.replay import integrate

SECOND_WAKE_LAW = {"C1": None, "C2_plus": None, "C2_minus": None, "Cw": 4}
SHIPS = {
    "standard": lambda: shipped("kvlcc2"),
    "second wake law": lambda: shipped("kvlcc2").replace(propeller=SECOND_WAKE_LAW, rudder={"f_alpha": None}),
    "matrices": lambda: shipped("milliampere"),
    "controllable pitch": lambda: shipped("twin_ferry"),
    "full scale": lambda: shipped("ferry").replace(propeller={"reversing_mps": 2.5}),
    "twin screws": lambda: fitted_with(
        port=screw(y_m=-5, x_m=-70, left_handed=True), starboard=screw(y_m=5, x_m=-70)
    ),
    "pods and tunnels": lambda: fitted_with(
        port=POD | {"rate_degps": 6, "rate_kNps": 10},
        starboard=POD | {"y_m": 6, "sector_deg": [30, 300], "rate_degps": 6},
        bow={"kind": "tunnel", "x_m": 60, "y_m": 2, "thrust_kN": 90, "aY": -3, "aN": -2, "cutoff_mps": 2},
    ),
}


@pytest.fixture(params=[*SHIPS, "tugs"])
def scenario(request, nanko):
    if request.param == "tugs":
        tugs = {"bow": TUG | {"rate_degps": 3, "rate_kNps": 15}, "stern": TUG | {"x_m": -54}}
        tugs |= {
            "line": TUG | {"x_m": -75, "mode": "line"},
            "boat": TUG | {"mode": "push_pull", "side": "starboard"},
        }
        nanko = nanko.replace(tugs=tugs)
    ship = SHIPS.get(request.param, lambda: nanko.ship)()
    wind = {"speed_mps": 12 if ship.windage else 0, "from_deg": 50}
    return nanko.replace(ship=ship, wind=wind, current={"speed_mps": 0.1, "toward_deg": 200})


def random_state(rng, ship):
    """In all four quadrants, with ahead at small drift as likely as any other."""
    U, drift = (
        0.1 * np.sqrt(9.8 * ship.length_m) * rng.random(),
        rng.choice([0.9, np.pi]) * rng.uniform(-1, 1),
    )
    r = rng.uniform(-3.3, 3.3) * U / ship.length_m
    return np.array([0, 0, rng.uniform(-3, 3), U * np.cos(drift), U * np.sin(drift), r])


def test_these_ships_have_every_kind_of_part():
    ships = [make() for make in SHIPS.values()]
    assert {ship.hull.model for ship in ships} == set(HULLS)
    assert {part.actuator.kind for ship in ships for part in ship.actuation().mounted} | {"tug"} == set(
        ACTUATORS
    )


def test_equations_match_their_twins(scenario):
    rng, figures, model = np.random.default_rng(0), textbook.figures(scenario), scenario_model(scenario)
    for _ in range(150):
        state, settings = random_state(rng, scenario.ship), rng.uniform(*scenario.limits)
        expected = textbook.rates(figures, tuple(state), settings)[3:]
        assert accelerations(model, state, settings) == pytest.approx(expected, rel=1e-6, abs=1e-9)


def test_kernel_follows_the_twins_through_a_manoeuvre(scenario):
    rng, ship = np.random.default_rng(1), scenario.ship
    segment_s, figures = 2 * np.sqrt(ship.length_m), textbook.figures(scenario)
    for _ in range(4):
        start = np.concatenate([random_state(rng, ship), [0], scenario.actuation.idle])
        orders = rng.uniform(*scenario.limits, (3, len(scenario.actuation.keys)))
        expected = textbook.integrate(figures, start, orders, 3 * segment_s, segment_s, 4000, 10**6)[-1]
        t, each = np.linspace(0, 3 * segment_s, 301), orders.repeat(100, axis=0)[[*range(300), -1]]
        end = integrate(scenario_model(scenario), ship, start, t, each).states[-1]
        assert end[:3] / [ship.length_m, ship.length_m, 1] == pytest.approx(
            expected[:3] / [ship.length_m, ship.length_m, 1], abs=2e-4
        )


@pytest.mark.parametrize("name", SHIPS)
def test_rest_stays_at_rest(name):
    assert not sail(SHIPS[name](), moving(), [0, 50]).states.any()


@pytest.mark.parametrize("name", SHIPS)
def test_froude_similar_ships_accelerate_alike(name):
    ship, rng = SHIPS[name](), np.random.default_rng(2)
    small = ship.rescaled(ship.length_m / 4)
    winds = Wind(speed_mps=10, from_deg=60), Wind(speed_mps=5, from_deg=60)
    for _ in range(20):
        state, shares = random_state(rng, ship), rng.random(len(ship.controls))
        low, high = ship.actuation().limits()
        expected = accelerations(pack_model(ship, winds[0]), state, low + shares * (high - low))
        low, high = small.actuation().limits()
        scaled = state * [1, 1, 1, 0.5, 0.5, 2]
        found = accelerations(pack_model(small, winds[1]), scaled, low + shares * (high - low))
        assert found == pytest.approx(expected * [1, 1, 4], rel=1e-9)


def test_rates_scale_with_the_ship():
    ship = SHIPS["pods and tunnels"]()
    force, angle = ship.rescaled(37.5).controls[:2]
    assert (force.rate, angle.rate) == pytest.approx((10 / 32, 12))


@pytest.mark.parametrize("like", ["esso_osaka", "kvlcc2", "twin_ferry"])
def test_left_handed_screw_is_the_mirror_image(like):
    ship, rng = shipped(like), np.random.default_rng(3)
    part = next(own.actuator for own in ship.actuation().mounted if own.actuator.kind == "screw")
    right, left = (
        ship.replace(
            **dict.fromkeys(("propeller", "rudder", "bow_thruster", "stern_thruster")),
            actuators={"main": part.replace(y_m=y, left_handed=y < 0)},
        )
        for y in (4, -4)
    )
    for _ in range(50):
        state, settings = random_state(rng, ship), rng.uniform(*right.actuation().limits())
        mirrored = accelerations(pack_model(left), state * [1, 1, -1, 1, -1, -1], settings * [-1, 1])
        assert mirrored * [1, -1, -1] == pytest.approx(accelerations(pack_model(right), state, settings))


@pytest.mark.parametrize(
    ("name", "orders", "mirrored"),
    [
        (
            "controllable pitch",
            {"port_pitch_pct": 80, "starboard_pitch_pct": -60, "port_rudder_deg": 20, "bow_thruster_rps": 3},
            {
                "port_pitch_pct": -60,
                "starboard_pitch_pct": 80,
                "port_rudder_deg": -20,
                "bow_thruster_rps": -3,
            },
        ),
        (
            "twin screws",
            {"port_rps": 2, "starboard_rps": -1, "port_rudder_deg": 20},
            {"port_rps": -1, "starboard_rps": 2, "starboard_rudder_deg": -20},
        ),
        ("matrices", {"aft_kN": 0.2, "aft_deg": 10}, {"aft_kN": 0.2, "aft_deg": -10}),
    ],
)
def test_symmetric_ship_sails_the_mirrored_track(name, orders, mirrored):
    t = np.linspace(0, 100, 101)
    one, other = (sail(SHIPS[name](), moving(1), t, **each).states[-1] for each in (orders, mirrored))
    assert abs(one[2]) > 0.2
    assert other * [1, -1, -1, 1, -1, -1] == pytest.approx(one, rel=1e-6)
