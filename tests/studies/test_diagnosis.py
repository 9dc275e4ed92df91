import pytest

import berthing

TINY = {"starts": 4, "hops": 0, "attempts": 3}


def test_exit_speed_beyond_the_ships_reach_is_named(open_water):
    # The ship's top speed is 8.02 kn.
    plan = berthing.optimize(open_water.replace(domain="hull", problem={"exit_speed_kn": 8.8}), **TINY)
    assert berthing.diagnose(plan)[0].startswith("the exit cannot be made at 8.8 kn; 6.6 kn can")


def test_wind_beyond_what_the_ship_holds_is_named(nanko):
    plan = berthing.simulate(nanko.replace(wind={"speed_mps": 40}), {"rudder_deg": [0] * 8}, 700)
    assert berthing.diagnose(plan, stopped=lambda: True) == [
        "this wind is more than the ship can hold at the berth: 21.8 m/s is the most from that side"
    ]


def test_a_small_budget_is_blamed_before_the_port(nanko, plan):
    (finding,) = berthing.diagnose(berthing.simulate(nanko, {"rudder_deg": [0] * 8}, 700))
    assert "missed" in finding
    assert float(finding.split()[-2]) == pytest.approx(991, abs=2)
    assert berthing.diagnose(plan) == []
