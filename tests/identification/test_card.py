"""A ship fitted to its pilot card, and the doubt that is left."""

import numpy as np
import pandas as pd
import pytest
import yaml
from conftest import ROOT
from fleet import five_keys, moving, sail, shipped, thrust

import berthing
from berthing.errors import InputError
from berthing.identification.card import fitted_to_card
from berthing.output.ship_file import write_ship
from berthing.scenario.card import Card
from berthing.simulation.manoeuvres import Helm
from berthing.simulation.poster import bare_drag
from berthing.tracking.disturbances import Disturbances
from berthing.units import KNOT

TRIAL = yaml.safe_load((ROOT / "conf/particulars/bitumen_tanker.yaml").read_text())["card"]
STEPS = "dead_slow", "slow", "half", "full"


def telegraph(rpm, knots):
    return {"telegraph": {name: {"rpm": n, "kn": u} for name, n, u in zip(STEPS, rpm, knots, strict=True)}}


def drawn(ship, error, seed):
    errors = Disturbances(turbulence=0, start_error_m=0, start_error_deg=0, coefficient_error=error)
    rng = np.random.default_rng(seed)
    return errors.ship(ship, rng), rng.random()


@pytest.fixture(scope="module")
def tanker():
    card = {key: TRIAL[key] for key in ("telegraph", "astern_rpm", "crash_stop", "turning")}
    return fitted_to_card(five_keys("tanker", 99, 18, 5.7, card=card))[0]


def test_fitted_tanker_meets_its_card(tanker):
    for rpm, knots in ((70, 5.0), (80, 6.0), (100, 7.5), (135, 10.5)):
        u = sail(tanker, moving(4), np.arange(0.0, 3000, 10), propeller_rps=rpm / 60).states[-1, 3]
        assert u / KNOT == pytest.approx(knots, abs=0.3)
    helm = Helm(tanker, 14.5 * KNOT)
    assert helm.crash_stop()[1:] == pytest.approx((1191, 259), rel=0.05)
    assert (*helm.turn(-1)[1:], *helm.turn(1)[1:]) == pytest.approx((278, 277, 273, 340), rel=0.1)


def test_a_card_narrows_only_what_it_tells(tanker):
    wide, left = five_keys("tanker", 99, 18, 5.7).spread, tanker.spread
    assert (left.rudder < 0.7 * wide.rudder, left.resistance < 0.7 * wide.resistance) == (True, True)
    assert (left.wind, left.cross_flow) == (wide.wind, pytest.approx(wide.cross_flow, abs=0.02))


def test_the_ships_telegraph_is_the_pilots_and_its_card_is_on_the_poster(tanker, cli, tmp_path):
    write_ship(tanker, tmp_path / "mine/ship/own.yaml", [])
    with pytest.warns(UserWarning):
        scenario = berthing.build_scenario("ship=own", "practice=pilot", config_dir=tmp_path / "mine")
    assert 60 * scenario.practice.steps(scenario.ship.controls[1])[5:] == pytest.approx(
        [70, 80, 100, 135], 1e-5
    )
    assert cli("trials", "--config-dir", "mine", "ship=own", "hydra.run.dir=run")[0] == 0
    poster = pd.read_csv(tmp_path / "run/poster.csv", index_col="figure")
    assert poster.loc["half at 100 rpm", ["card", "ship"]].tolist() == pytest.approx([7.5, 7.5], abs=0.3)
    assert (poster["card"]["crash stop, reach"], (tmp_path / "run/trials.png").exists()) == (1191, True)


def test_a_telegraph_that_no_ship_has_is_reported_and_buys_no_thrust():
    before = five_keys("bulk", 183, 32.2, 12, card=telegraph((35, 45, 60, 85), (4.5, 7.4, 8.6, 10.2)))
    ship, _, (warning,) = fitted_to_card(before)
    assert "slow at 45 rpm" in warning and "against 7.4" in warning and warning in ship.doubts
    speeds = np.array([10, 13.8]) * KNOT
    assert (bare_drag(ship, speeds) < 1.4 * bare_drag(before, speeds)).all()


def test_missing_steps_are_filled_in():
    card = Card.parse({"telegraph": {"slow": {"rpm": 55}, "half": {"rpm": 72}}})
    assert (card.steps("rpm"), card.steps("kn")) == (pytest.approx([40, 55, 72, 90]), [])


@pytest.mark.parametrize(
    ("card", "said"),
    [
        (telegraph((70, 80, 100, 135), (5, 6, 5.5, 10)), "half has 5.5 kn and slow has 6"),
        (TRIAL | {"sea_speed": {"rpm": 120}}, "sea_speed has 120 rpm and full has 135"),
        (TRIAL | {"sea_speed": {"kn": 11}}, "from_kn of 14.5 is far above"),
        ({"crash_stop": {"from_kn": 10, "reach_m": 1191, "seconds": 4.3}}, "1191 in 4.3 seconds"),
        ({"crash_stop": {"seconds": 100, "astern_after_s": 115}}, "115 is after the stop at 100"),
        ({"coasting": {"from_kn": 4, "to_kn": 5}}, "to_kn 5 is no less than from_kn 4"),
        ({"turning": {"port": {"advance_m": 2.8}}}, "advance_m is 2.8"),
    ],
)
def test_a_card_that_contradicts_itself_is_refused(card, said):
    with pytest.raises(InputError, match=said):
        five_keys("tanker", 99, 18, 5.7, card=card)


def test_runs_draw_from_the_spread():
    ship = shipped("ferry").replace(spread=None).replace(spread={"astern": 0.2})
    pulls = np.array(
        [thrust(drawn(ship, None, seed)[0], moving(), propeller_rps=-1)[0] for seed in range(200)]
    )
    errors = np.log(pulls / thrust(ship, moving(), propeller_rps=-1)[0])
    assert (errors.mean(), errors.std(), np.abs(errors).max()) == pytest.approx((0, 0.2, 0.4), abs=0.04)


def test_a_coefficient_error_takes_the_place_of_the_spread_and_leaves_the_gusts():
    ship = shipped("ferry")
    (plain, then), (doubted, also) = drawn(ship, 0.05, 1), drawn(ship, None, 1)
    assert (plain.propeller, then, doubted.propeller != ship.propeller) == (ship.propeller, also, True)
    assert drawn(ship.replace(spread=None), None, 1)[0].hull == plain.hull != ship.hull
    assert drawn(ship, 0, 1)[0] == ship
