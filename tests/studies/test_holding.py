import math

import pytest
from fleet import BARE, TUG

from berthing.studies.holding import hold_speed


@pytest.mark.parametrize(("from_deg", "expected"), [(210, 50.5), (317, 19.3)])
def test_papers_ship_at_nanko(nanko, from_deg, expected):
    assert hold_speed(nanko, from_deg) == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(("reserve", "current"), [(0, 0), (0.25, 0), (0, 0.3)])
def test_tug_amidships_against_a_beam_wind(nanko, reserve, current):
    windage = dict.fromkeys(("X0", "X1", "X3", "X5", "Y3", "Y5", "N1", "N2", "N3"), 0) | {"Y1": 0.8}
    scenario = nanko.replace(
        ship=BARE | {"windage": windage},
        tugs={"middle": TUG | {"x_m": 0, "y_m": 0}},
        reserve=reserve,
        current={"speed_mps": current, "toward_deg": nanko.port.berth.heading_deg + 90},
    )
    pull = 300e3 * (1 - reserve) * (1 - (current / 3.08667) ** 2)
    drag = 1025 / 2 * 150 * 10.057 * 0.9665 * current**2
    expected = math.sqrt((pull - drag) / (0.61 * 1150.5 * 0.8))
    assert hold_speed(scenario, nanko.port.berth.heading_deg - 90) == pytest.approx(expected, abs=0.01)


def test_lone_screw_holds_no_beam_wind(nanko):
    scenario = nanko.replace(ship={"bow_thruster": None, "stern_thruster": None})
    assert hold_speed(scenario, 137) == pytest.approx(0, abs=0.05)


def test_current_that_is_too_strong(nanko):
    scenario = nanko.replace(ship=BARE, tugs={"bow": TUG}, current={"speed_mps": 4})
    assert math.isnan(hold_speed(scenario, 137))
