import numpy as np
import pandas as pd
import pytest
from conftest import SMALL

import berthing
from berthing.scenario.scenario import Wind
from berthing.studies.tracking.gusts import gusty_air


def test_feedback_arrives_where_open_loop_does_not(cli, tmp_path):
    berthing.save_plan(
        berthing.optimize(berthing.build_scenario("wind=10ms", "reserve=0.25"), **SMALL),
        tmp_path / "plan.json",
    )
    assert cli("track", "plan=plan.json", "runs=3", "hydra.run.dir=run")[0] == 0
    table = pd.read_csv(tmp_path / "run/tracking.csv")
    assert table["arrived"].all()
    assert (table["min_hull_clearance_m"] > 10).all()
    assert not table["open_loop_arrived"].any()


def test_undisturbed_run_arrives_without_feedback(plan):
    row = berthing.track(
        plan, 1, turbulence=0, start_error_m=0, start_error_deg=0, coefficient_error=0
    ).table.iloc[0]
    assert (row["arrived"], row["open_loop_arrived"]) == (True, True)


def test_gusts_have_their_mean_intensity_and_memory():
    north, east = gusty_air(
        Wind(speed_mps=10, from_deg=270), 0.15, 20, 400_000, 1.0, np.random.default_rng(0)
    ).T
    assert (east.mean(), north.mean(), east.std(), north.std()) == pytest.approx((10, 0, 1.5, 1.2), abs=0.06)
    assert np.corrcoef(east[:-3], east[3:])[0, 1] > 0.5 > abs(np.corrcoef(east[:-200], east[200:])[0, 1])
