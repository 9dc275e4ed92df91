import re

import nbformat
import numpy as np
import pandas as pd
import pytest
import yaml
from conftest import ROOT, SMALL, SMALL_KEYS
from nbclient import NotebookClient

import berthing
from berthing.scenario.scenario import Wind
from berthing.studies.tracking.gusts import gusty_air
from berthing.studies.trials import run_trials


def test_wind_limit_is_proved_by_its_plan(cli, tmp_path):
    arguments = ["directions=[137]", "resolution_mps=5", "max_mps=25", "hydra.run.dir=run", *SMALL_KEYS]
    assert cli("wind_limit", *arguments)[0] == 0
    row = pd.read_csv(tmp_path / "run/wind_limit.csv").iloc[0]
    plan = berthing.load_plan(tmp_path / "run" / row["plan"])
    assert (
        plan.scenario.wind
        == Wind(speed_mps=25, from_deg=137)
        == Wind(speed_mps=row["limit_mps"], from_deg=row["from_deg"])
    )
    assert berthing.verify(plan).feasible


def test_tradeoff_buys_energy_with_time(cli, tmp_path):
    assert cli("tradeoff", "shares=[0.6,0.3]", "hydra.run.dir=run", *SMALL_KEYS)[0] == 0
    table = pd.read_csv(tmp_path / "run/tradeoff.csv")
    assert table["on_front"].all()
    assert table["t_f_s"].is_monotonic_increasing
    assert table["energy_kwh"][2] <= 0.3 * table["energy_kwh"][0]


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


def test_trials_scale_and_match_a_simulated_turn(nanko):
    large, small = (
        run_trials(ship).measures.set_index("measure")["value"]
        for ship in (nanko.ship, nanko.ship.rescaled(6))
    )
    assert small.tolist() == pytest.approx(large.tolist(), rel=1e-3)
    scenario = nanko.replace(port={"entrance": {"north_m": 0, "east_m": -3000, "heading_deg": 0}})
    turn = berthing.simulate(
        scenario, {"rudder_deg": [35] * 5, "propeller_rps": [2.08] * 5}, 450
    ).trajectory()
    assert large["advance, starboard"] == pytest.approx(
        np.interp(90, turn["heading_deg"], turn["north_m"]) / 150, rel=0.01
    )
    assert large["tactical diameter, starboard"] == pytest.approx(
        np.interp(180, turn["heading_deg"], turn["east_m"] + 3000) / 150, rel=0.01
    )


def test_shipped_ferry_is_what_the_estimate_writes(cli, tmp_path):
    status, text = cli("estimate", "file=ferry.yaml")
    assert (status, "Borrowed" in text, "WARNING" in text) == (0, True, False)
    fresh, shipped = (
        yaml.safe_load(path.read_text()) for path in (tmp_path / "ferry.yaml", ROOT / "conf/ship/ferry.yaml")
    )
    for part in ("inertia", "hull"):
        assert fresh[part] == pytest.approx(shipped[part], rel=1e-3)
    assert fresh["hull"]["Yv"] == pytest.approx(-(np.pi * 6.2 / 150 + 1.4 * 0.56 * 24 / 150), rel=1e-5)
    assert cli("estimate", "file=ferry.yaml")[0] == 2
    assert "Cb is 0.8, outside" in cli("estimate", "particulars.block_coefficient=0.8")[1]
    assert float(re.search(r"from (\S+) kn", cli("trials", "ship=ferry")[1])[1]) == pytest.approx(
        10, rel=0.02
    )


def test_log_replay_tells_the_right_ship_from_a_wrong_one(cli, tmp_path, plan):
    plan.trajectory().to_csv(tmp_path / "log.csv", sep=";", decimal=",", index=False)
    for ship in ("esso_osaka", "ferry"):
        assert (
            cli("replay_log", "log=log.csv", f"ship={ship}", "window_s=60", f"hydra.run.dir={ship}")[0] == 0
        )
    right, wrong = (
        pd.read_csv(tmp_path / ship / "prediction.csv")["position_error_L"].median()
        for ship in ("esso_osaka", "ferry")
    )
    assert right < 1e-4 < 0.02 < wrong


def test_reproduce_sets_our_figure_beside_the_papers(cli, tmp_path):
    assert (
        cli("reproduce", "optimizers=[guided]", "experiments=[offshore_no_waypoints]", "figures=[]")[0] == 0
    )
    row = pd.read_csv(tmp_path / "outputs/reproduce/cases.csv").iloc[0]
    assert (row["paper_t_f_s"], row["feasible"], row["t_f_s"] < 1325) == ("not solved", True, True)


@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem)
def test_notebook_runs_and_draws(path, tmp_path):
    notebook = NotebookClient(
        nbformat.read(path, 4), timeout=300, resources={"metadata": {"path": tmp_path}}
    ).execute()
    assert any(
        "image/png" in output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())
    )
