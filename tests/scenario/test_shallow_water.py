import math
from dataclasses import astuple

import pytest

import berthing
from berthing.errors import InputError
from berthing.scenario.checks import cautions
from berthing.scenario.shallow_water import depth_cautions, depth_factors, squat

DRAFT, CD = 10.057, 0.9665
TANKER = (150.0, 24.4625, DRAFT, 0.8302)


@pytest.mark.parametrize(
    ("ratio", "expected", "drag"),
    [
        (1.5, (1.542, 2.001, 1.869, 1.762, 1.177, 1.934, 1.148), 1.959),
        (1.2, (2.784, 3.123, 2.843, 3.418, 0.747, 3.913, 1.810), 2.518),
        (1e6, (1.0,) * 7, CD),
    ],
)
def test_the_tankers_factors_are_those_worked_out_separately(ratio, expected, drag):
    factors = depth_factors(*TANKER, ratio * DRAFT, CD)
    assert (*astuple(factors)[:-1], factors.CD * CD) == pytest.approx((*expected, drag), abs=1e-3)


def test_water_shallower_than_the_formulas_cover_takes_their_limit_and_says_so():
    at_limit = astuple(depth_factors(*TANKER, 1.2 * DRAFT))
    assert astuple(depth_factors(*TANKER, 1.05 * DRAFT)) == pytest.approx(at_limit)
    assert "1.050 draughts" in depth_cautions(*TANKER, 1.05 * DRAFT)[0]
    assert depth_cautions(*TANKER, 1.21 * DRAFT) == []


def test_a_factor_of_the_wrong_sign_is_named():
    # With Cb·B/d = 1.5 the cubic is 1 − 4.9x + 35.8x² − 40x³, and x = 0.82 makes that −1.07.
    (caution,) = depth_cautions(100.0, 15.0, 6.0, 0.6, 7.3)
    assert "sign of Yr" in caution


def test_a_ship_aground_is_refused():
    with pytest.raises(InputError, match="aground"):
        berthing.build_scenario(f"port.depth_m={DRAFT}")


def test_a_ports_depth_rescales_the_ship_unless_its_file_is_already_for_that_depth():
    with pytest.warns(UserWarning, match="formulas hold from 1.2"):
        scenario = berthing.build_scenario("port.depth_m=11.5")
    deep, shallow = scenario.ship, scenario.ship_at_depth
    assert pytest.approx(2.518, abs=1e-3) == shallow.hull.CD
    assert shallow.inertia.my / deep.inertia.my == pytest.approx(3.123, abs=1e-3)
    assert pytest.approx(0.27078 / 16 + 2.843 * (0.0286 - 0.27078 / 16), abs=2e-5) == shallow.inertia.I
    measured = scenario.replace(ship={"coefficients_at_depth": True})
    assert measured.ship_at_depth.hull == deep.hull
    assert cautions(measured) == []


def test_squat_matches_a_worked_example_and_has_no_bound_at_the_critical_speed():
    wave = math.sqrt(9.80665 * 10)
    assert squat(118, 17.1, 7.76, 0.667, 10, 0.415606 * wave) == pytest.approx(0.34186, abs=2e-5)
    assert squat(118, 17.1, 7.76, 0.667, 10, 1.01 * wave) == math.inf
