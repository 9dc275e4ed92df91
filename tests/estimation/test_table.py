import pytest
import yaml
from conftest import ROOT
from fleet import shipped

import berthing
from berthing.config.ships import ship_of
from berthing.output.ship_file import write_ship
from berthing.scenario.ship import Ship


@pytest.fixture
def table():
    return yaml.safe_load((ROOT / "conf/ship/kvlcc2.yaml").read_text())


def test_what_the_table_lacks_is_estimated_and_listed():
    with pytest.warns(
        UserWarning, match="hull X0A, CD, CrY, CrN; propeller pitch_ratio, C3.*kxR, CPR; windage"
    ):
        ship = berthing.build_scenario("ship=kvlcc2", "port=terminal").ship
    hull, masses = ship.hull, ship.inertia
    assert (hull.CD, hull.CrY, hull.CrN) == pytest.approx((0.93877, 1.80697, 0.84454), rel=1e-5)
    assert (masses.m, masses.I, masses.xG) == pytest.approx((0.293532, 0.029346, 0.035), rel=2e-5)
    assert ship.windage.AL_m2 == pytest.approx(1150.5 * (320 / 150) ** 2)
    # The side force astern keeps its share of the thrust.
    assert ship.propeller.A[4] * 320 * 20.8 / 9.86**2 == pytest.approx(-5.58e-4 * 150 * 10.057 / 4.2**2)
    assert Ship.parse(ship.model_dump(mode="json")) == ship


def test_given_figures_are_kept_and_not_listed(table):
    table["hull"]["CD"] = 0.7
    ship = ship_of(table | {"windage": None})
    assert (ship.hull.CD, ship.windage, ship.estimated[0]) == (0.7, None, "hull X0A, CrY, CrN")


def test_greek_symbols_and_the_second_wake_law(table):
    for key in ("C1", "C2_plus", "C2_minus"):
        del table["propeller"][key]
    for key, symbol in (("epsilon", "ε"), ("kappa", "κ"), ("f_alpha", "fα"), ("gammaR_plus", "γR_plus")):
        table["rudder"][symbol] = table["rudder"].pop(key)
    ship = ship_of(table)
    assert (ship.rudder, ship.propeller.Cw, "Cw" in ship.notes()[0]) == (shipped("kvlcc2").rudder, 4, True)


def test_hull_outside_the_regressions_has_its_cross_flow_fitted(table):
    hull = ship_of(table | {"breadth_m": 70}).hull
    # The same hull's regressions give 0.94, 1.81 and 0.84.
    assert (hull.CD, hull.CrY, hull.CrN) == pytest.approx((0.94, 1.81, 0.84), rel=0.35)


def test_written_ship_reads_back(tmp_path):
    write_ship(shipped("kvlcc2"), tmp_path / "ship.yaml", [])
    ship = ship_of(yaml.safe_load((tmp_path / "ship.yaml").read_text()))
    assert (ship.estimated, ship.rudder) == (shipped("kvlcc2").estimated, shipped("kvlcc2").rudder)


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("ship.hull.Yvvv=null", "ship.hull.Yvvv is missing"),
        ("ship.hull.R0=-0.02", "ship.hull.R0 should be greater than 0"),
        ("ship.inertia.displacement_m3=3.27", "block coefficient of 8.47e-06"),
        ("+ship.inertia.I=0.03", "mixes two forms"),
        ("ship.propeller.C2_minus=null", "C2_minus is missing"),
        ("ship.propeller.diameter_m=wide", "ship.propeller.diameter_m should be a number"),
        ("+ship.rudder.kx=0.5", "both kx and kappa"),
        ("+ship.rudder.HR=15", "did you mean 'HR_m'"),
    ],
)
def test_bad_table_is_refused(override, message):
    with pytest.raises(berthing.InputError, match=message):
        shipped("kvlcc2", override)
