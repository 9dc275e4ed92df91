"""Odd arguments of `simulate` and `replan` are refused, never misread."""

import numpy as np
import pytest
from conftest import FIXTURES
from fleet import TUG

import berthing

STATE = {"north_m": -900, "east_m": -900, "heading_deg": 70}


@pytest.fixture(scope="module")
def saved():
    return berthing.load_plan(FIXTURES / "format1" / "sweep" / "0")


@pytest.mark.parametrize("orders", ["12", {0: 5, 1: 7}, {5, 7}, 5])
def test_orders_must_be_a_list(saved, orders):
    with pytest.raises(berthing.InputError, match="a list of orders"):
        berthing.simulate(saved.scenario, {"rudder_deg": orders}, 10)


@pytest.mark.parametrize("t_f_s", ["10", None, True, np.nan, 0, 91])
def test_time_must_be_a_number_that_the_orders_cover(saved, t_f_s):
    with pytest.raises(berthing.InputError, match="t_f_s is"):
        berthing.simulate(saved.scenario, {"rudder_deg": [0]}, t_f_s)


@pytest.mark.parametrize(
    ("state", "message"),
    [
        ([1, [2, 3], 3, 4, 5, 6], "should be a valid number"),
        (STATE | {"actuators": np.ones(4)}, "by their keys"),
        (STATE | {"heading_deg": True}, "should be a number"),
        (np.zeros((1, 6)), "give one row"),
    ],
)
def test_odd_states(saved, state, message):
    with pytest.raises(berthing.InputError, match=message):
        berthing.replan(saved, 300, state)


def test_replanning_with_no_energy_left(saved):
    with pytest.raises(berthing.InputError, match="used all of energy_limit_kwh"):
        berthing.replan(saved.replace(scenario={"energy_limit_kwh": 1}), 300, STATE)


def test_tug_starts_inside_its_sector(saved):
    def started(degrees):
        start = STATE | {"actuators": {"bow_deg": degrees}}
        return saved.scenario.replace(tugs={"bow": TUG | {"sector_deg": (240, 300)}}, start=start)

    assert started(270).start.actuators == {"bow_deg": 270}
    with pytest.raises(berthing.InputError, match="between -120 and -60"):
        started(90)
