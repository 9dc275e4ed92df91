"""Any start, and plans continued from a measured state."""

import numpy as np
import pytest
from conftest import SMALL

import berthing

MOVING = "start={north_m: -1000, east_m: -1000, heading_deg: 75, u_mps: 2.5, v_mps: 0.1, r_degps: -0.1}"
AT_REST = "start={north_m: -500, east_m: -450, heading_deg: 300}"
STATE = ["north_m", "east_m", "heading_deg", "u_mps", "v_mps", "r_degps"]


@pytest.mark.parametrize(
    ("overrides", "first"),
    [
        ([MOVING], [-1000, -1000, 75, 2.5, 0.1, -0.1]),
        ([AT_REST], [-500, -450, 300, 0, 0, 0]),
        ([AT_REST, "maneuver=unberthing"], [-500, -450, 300, 0, 0, 0]),
    ],
)
def test_plans_from_any_start(overrides, first):
    plan = berthing.optimize(berthing.build_scenario(*overrides), **SMALL)
    assert plan.feasible
    assert plan.trajectory()[STATE].iloc[0].tolist() == pytest.approx(first)


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ("{north_m: 100, east_m: -100, heading_deg: 0}", "start is not in free water"),
        ("{north_m: -5, east_m: -5, heading_deg: 137}", "start is too near"),
        ("{north_m: -500, east_m: -450}", "start.heading_deg is missing"),
        ("{north_m: -500, east_m: -450, heading_deg: 0, actuators: {rudder_deg: 50}}", "between -35 and 35"),
    ],
)
def test_bad_starts_are_refused(start, message):
    with pytest.raises(berthing.InputError, match=message):
        berthing.build_scenario(f"start={start}")


def test_replan_from_off_the_track_needs_no_fresh_starts(plan):
    state = plan.trajectory().iloc[400].copy()
    state["north_m"] += 20
    state["heading_deg"] += 3
    again = berthing.replan(plan, 400, state)
    assert again.feasible
    assert again.trajectory()[STATE].iloc[0].tolist() == pytest.approx(state[STATE].tolist())
    assert again.t_f_s == pytest.approx(plan.t_f_s - 400, abs=40)
    assert "starts" not in set(again.history["stage"])


def test_replan_keeps_the_actuators_the_traffic_and_the_energy(plan):
    fixes = [{"t_s": t, "north_m": -3000, "east_m": t} for t in (0, 1000)]
    scenario = plan.scenario.replace(
        ship={"rudder": {"rate_degps": 2.0}},
        traffic={"ships": [{"length_m": 10, "breadth_m": 3, "track": fixes}]},
        energy_limit_kwh=1000,
    )
    old = berthing.optimize(scenario, init=plan)
    row = old.trajectory().iloc[275]
    new = berthing.replan(old, 275, row[STATE].to_dict())
    assert new.feasible
    assert new.trajectory()["rudder_deg"][0] == pytest.approx(row["rudder_deg"], abs=1e-6)
    assert new.scenario.traffic.ships[0].poses(np.zeros(1))[0, :2].tolist() == [-3000, 275]
    assert new.scenario.energy_limit_kwh == pytest.approx(1000 - row["energy_kwh"])
    measured = berthing.replan(old, 275, row[STATE].to_dict() | {"actuators": {"rudder_deg": -7}})
    assert measured.trajectory()["rudder_deg"][0] == pytest.approx(-7)


def test_replan_names_what_is_wrong(plan):
    with pytest.raises(berthing.InputError, match="did you mean 'heading_deg'"):
        berthing.replan(plan, 10, {"north_m": -900, "east_m": -900, "heading": 70})
    with pytest.raises(berthing.InputError, match="t_s is -1"):
        berthing.replan(plan, -1, {})


def test_simulate_takes_a_plans_own_controls(plan):
    assert berthing.simulate(plan.scenario, plan.controls, plan.t_f_s).verification == plan.verification
    with pytest.raises(berthing.InputError, match="did you mean 'rudder_deg'"):
        berthing.simulate(plan.scenario, {"ruder_deg": [0]}, 10)
