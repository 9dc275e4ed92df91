"""Ships from five keys, against real ships and published figures."""

import math

import numpy as np
import pytest
import yaml
from conftest import ROOT
from fleet import five_keys, moving, sail, shipped, thrust

from berthing.config.ships import ship_of
from berthing.estimation.types import TYPES
from berthing.scenario.card import Card
from berthing.scenario.scenario import Wind
from berthing.simulation.forces import total_force
from berthing.simulation.manoeuvres import Helm
from berthing.simulation.model import pack_model
from berthing.simulation.poster import bare_drag, entries
from berthing.studies.trials import run_trials
from berthing.units import KNOT

PANAMAX, TANKER = ("container", 283, 32.2, 12), ("tanker", 99, 18, 5.7)
FIVE_KEYS = "name: Mine\ntype: container\nlength_m: 283\nbreadth_m: 32.2\ndraft_m: 12\n"


@pytest.fixture
def estimate(cli, tmp_path):
    def run(text):
        (tmp_path / "mine/particulars").mkdir(parents=True)
        (tmp_path / "mine/particulars/own.yaml").write_text(text)
        return cli("estimate", "--config-dir", "mine", "particulars=own", "file=mine/ship/own.yaml")

    return run


@pytest.mark.parametrize(
    ("size", "knots", "expected"), [(PANAMAX, 12, 0.008), (TANKER, 12.5, 0.012), (TANKER, 14.5, 0.015)]
)
def test_resistance_is_that_of_the_real_ship(size, knots, expected):
    ship, speed = five_keys(*size), np.array([knots * KNOT])
    assert bare_drag(ship, speed) / (ship.dimensions.q * speed**2) == pytest.approx(expected, rel=0.15)


def test_kvlcc2_turns_as_published():
    turn = Helm(five_keys("tanker", 320, 58, 20.8), 15.5 * KNOT).turn(1)
    assert (turn.advance / 320, turn.tactical / 320) == pytest.approx((3.62, 3.71), rel=0.15)


def test_tanker_stops_as_on_its_trial_and_only_with_its_delay():
    ship = five_keys(*TANKER, sea_speed_kn=14.5)
    assert 0.85 < Helm(ship, 14.5 * KNOT).crash_stop().reach / 1191 < 1.35
    # Its engine went astern after 115 s.
    assert entries(ship, Card(crash_stop={}))[2].ship == pytest.approx(115, rel=0.2)
    assert Helm(five_keys(*TANKER, sea_speed_kn=14.5, delays=False), 14.5 * KNOT).crash_stop().reach < 900


def test_dali_coasts_to_the_bridge():
    ship = five_keys("container", 287, 48.2, 12.2, block_coefficient=0.65).at_depth(15.2)
    north, _, _, u, *_ = sail(ship, moving(8.5 * KNOT), [0, 251]).states[-1]
    assert (900 < north < 1100, u / KNOT) == (True, pytest.approx(6.5, abs=0.5))


def test_shallow_water_adds_millwards_friction_only_where_the_ship_has_a_share():
    ship = five_keys(*PANAMAX).replace(friction_share=0.5)
    assert pytest.approx(1 + 0.5 * 0.1955, rel=1e-4) == ship.at_depth(24).hull.R0 / ship.hull.R0
    assert shipped("kvlcc2").at_depth(30).hull.R0 == 0.0079


@pytest.mark.parametrize("u", [3, -1])
def test_stopped_screw_drags_either_way_with_no_jump_at_zero(u):
    ship = five_keys(*PANAMAX).replace(rudder=None, propeller={"KT_stopped": 0.3, "tP": 0, "wP0": 0})
    for rps in (-1e-9, 0, 1e-9):
        expected = -0.3 * 1.025 * ship.propeller.diameter_m**2 * u * abs(u)
        assert thrust(ship, moving(u), propeller_rps=rps)[0] == pytest.approx(expected)


def test_engine_cannot_go_astern_at_speed():
    ship = five_keys(*PANAMAX).replace(propeller={"reversing_mps": 5})
    stopped, astern = ([thrust(ship, moving(u), propeller_rps=n)[0] for u in (5.1, 4.4)] for n in (0, -1))
    assert (astern[0], astern[1] < 4 * stopped[1]) == (pytest.approx(stopped[0]), True)


@pytest.mark.parametrize("degrees", [30, 90, 140])
def test_wind_is_blendermanns(degrees):
    areas = {"AL_m2": 6000, "AT_m2": 1100, "C_m": 10}
    ship, gamma = five_keys("car_carrier", 190, 32.2, 9, windage=areas), math.radians(degrees)
    model = pack_model(ship, Wind(speed_mps=10, from_deg=degrees))
    X, Y, N = total_force(model, moving(), ship.actuation().idle) / (1.22 * 10**2 / 2)
    along = 0.55 if degrees < 90 else 0.6
    D = 1 - 0.4 * (1 - along * 1100 / 6000 / 0.95) * math.sin(2 * gamma) ** 2
    side = -0.95 * math.sin(gamma) / D * 6000
    assert pytest.approx(-along * math.cos(gamma) / D * 1100, abs=90) == X
    assert pytest.approx(side, abs=170) == Y
    assert pytest.approx(side * (10 - 0.18 * 199.5 * (gamma - math.pi / 2)), abs=25e3) == N


@pytest.mark.parametrize("kind", TYPES)
@pytest.mark.parametrize(("L", "B", "d"), [(90, 16, 5.5), (280, 44, 14)])
def test_every_type_handles_as_imo_asks(kind, L, B, d):
    ship = five_keys(kind, L, B, d * (0.6 if "ballast" in kind or kind in ("cruise", "ferry") else 1))
    *steering, stop = run_trials(ship, ship.sea_speed_mps / KNOT).measures.itertuples()
    assert all(row.met for row in steering)
    # IMO allows large ships 20 lengths.
    assert 4 < stop.value < 20


def test_a_ship_with_pods_can_be_steadied():
    helm = Helm(five_keys("ferry", 60, 14, 2.5, propulsion="pods"), 10 * KNOT)
    assert helm.zigzag(math.radians(10))[1][1] < 25


def test_a_file_that_builds_on_an_estimate_may_give_x0f():
    assert shipped("ferry", "+ship.hull.X0F=-0.011").hull.R0 == 0.011


def test_five_keys_take_nothing_from_another_ship(estimate, cli, tmp_path):
    status, text = estimate(FIVE_KEYS)
    ship = ship_of(yaml.safe_load((tmp_path / "mine/ship/own.yaml").read_text()))
    assert (status, ship.bow_thruster, ship.stern_thruster, ship.actuation().rate_limited) == (
        0,
        None,
        None,
        True,
    )
    assert 8000 <= ship.windage.AL_m2 < 9000
    assert "windage area is a guess" in ship.cautions()[0] and "propeller_diameter_m 7.32" in text
    trials = "trials", "--config-dir", "mine", "ship=own", "figures=[]"
    assert [cli(*trials, f"speed_kn={knots}")[0] for knots in (23.5, 24.5)] == [0, 2]


def test_inherited_figures_are_named(estimate):
    own = "length_m: 283\nbreadth_m: 32.2\ndraft_m: 12\nharbour_full_kn: 10\nstern_thruster: null\n"
    _, text = estimate(f"defaults: [ferry, _self_]\n{own}windage: {{AT_m2: 1200}}\n")
    (line,) = (line for line in text.splitlines() if "another size" in line)
    assert all(
        key in line for key in ("windage.AL_m2 2700", "bow_thruster.thrust_kN 200", "rudder_area_m2 20")
    )
    assert not any(key in line for key in ("AT_m2", "stern_thruster", "harbour_full_kn"))


@pytest.mark.parametrize(
    ("change", "said"),
    [(("container", "contaner"), "did you mean 'container'"), (("type: container", ""), "or a type from")],
)
def test_a_wrong_or_missing_type_is_refused(estimate, change, said):
    status, text = estimate(FIVE_KEYS.replace(*change))
    assert (status, said in text) == (2, True)


def test_an_estimate_at_model_scale_opens_as_it_is_and_warns():
    old = ship_of(yaml.safe_load((ROOT / "tests/fixtures/format1/conf/ship/ferry.yaml").read_text()))
    assert (old.hull.X0F, "estimate it again" in old.cautions()[0]) == (-0.02139, True)
    assert run_trials(old, 10).speed_kn == pytest.approx(10)
    ships = "esso_osaka", "esso_osaka_3m", "kvlcc2", "ferry", "milliampere"
    assert [shipped(name).at_model_scale for name in ships] == [True, False, False, False, False]
    assert not shipped("esso_osaka").cautions()
