import errno
import json
import os

import pandas as pd
import pytest
from conftest import FIXTURES

import berthing
from berthing.output.tables import write_csv


def test_plan_file_is_strict_json_that_stands_alone(plan, tmp_path):
    berthing.save_plan(plan, tmp_path / "plan.json")
    data = json.loads((tmp_path / "plan.json").read_text(), parse_constant=pytest.fail)
    assert (data["format_version"], data["feasible"], data["segment_s"]) == (4, True, 90)
    assert [len(values) for values in data["controls"].values()] == [25] * 4
    loaded = berthing.load_plan(tmp_path)
    assert loaded.model_dump() == plan.model_dump()
    assert berthing.verify(loaded) == plan.verification


def test_format_1_plan_always_loads():
    plan = berthing.load_plan(FIXTURES / "format1" / "plan.json")
    assert plan.scenario.traffic.ships[0].name == "coaster"
    assert (plan.scenario.reserve, plan.scenario.ship.rudder.rate_degps) == (0.1, 2.33)
    verification = berthing.verify(plan)
    assert verification.feasible
    for key, end in plan.verification.end_errors.items():
        assert verification.end_errors[key].error == pytest.approx(end.error, abs=0.01)


def test_format_1_controls_are_attributes():
    plan = berthing.load_plan(FIXTURES / "format1" / "plan.json")
    saved = json.loads((FIXTURES / "format1" / "plan.json").read_text())["controls"]
    assert {key: list(getattr(plan.controls, key)) for key in saved} == saved


@pytest.mark.parametrize("name", ["matrices", "standard", "tugs"])
def test_format_2_plan_always_loads(name):
    path = FIXTURES / "format2" / f"{name}.json"
    saved, plan = json.loads(path.read_text()), berthing.load_plan(path)
    assert {key: list(orders) for key, orders in dict(plan.controls).items()} == saved["controls"]
    verification = berthing.verify(plan)
    assert verification.feasible == saved["feasible"]
    for key, end in saved["verification"]["end_errors"].items():
        assert verification.end_errors[key].error == pytest.approx(end["error"], abs=0.01)


def test_format_3_plan_always_loads():
    path = FIXTURES / "format3" / "plan.json"
    saved, plan = json.loads(path.read_text()), berthing.load_plan(path)
    assert plan.total_s == pytest.approx(saved["t_f_s"] + sum(saved["verification"]["costs_s"].values()))
    verification = berthing.verify(plan, constraints={"little drift": lambda x: 0.6 - abs(x.v_mps)})
    assert verification.feasible
    assert set(saved["verification"]["warnings"]) <= set(verification.warnings)
    assert verification.costs_s == pytest.approx(saved["verification"]["costs_s"], rel=1e-3)
    for key, margin in saved["verification"]["margins"].items():
        assert verification.margins[key].least == pytest.approx(margin["least"], abs=0.01)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_format_3_port_practice_and_tugs_always_load():
    keys = "port=pocket", "practice=harbour", "tugs=boats"
    scenario = berthing.build_scenario(*keys, config_dir=FIXTURES / "format3" / "conf")
    assert (scenario.port.depth_m, scenario.practice.max_reversals, scenario.reserve) == (16, 2, 0.25)
    assert [boat.actuator.reach for boat in scenario.actuation.boats] == [50, 50]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_format_4_plan_and_ship_always_load():
    folder = FIXTURES / "format4"
    saved, plan = json.loads((folder / "plan.json").read_text()), berthing.load_plan(folder)
    verification = berthing.verify(plan)
    assert (verification.feasible, plan.scenario.problem.exit) == (True, "gate")
    for key, margin in saved["verification"]["margins"].items():
        assert verification.margins[key].least == pytest.approx(margin["least"], abs=0.01)
    ship = berthing.build_scenario("ship=tanker", config_dir=folder / "conf").ship
    assert (ship, ship.card.astern_rpm) == (plan.scenario.ship, 150)


def test_an_earlier_pilots_plan_is_not_held_to_rules_that_it_lacks():
    plan = berthing.load_plan(FIXTURES.parent / "tracking" / "pilot_plan.json")
    assert berthing.verify(plan).feasible
    assert not berthing.verify(plan.replace(scenario={"practice": {"thrusters_below_kn": 3}})).feasible


def test_earlier_formats_keep_their_margins_in_words():
    plan = berthing.load_plan(FIXTURES / "format1" / "plan.json")
    assert f"hull clearance    {plan.verification.hull_clearance}" in str(plan.verification)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("version", "ship", "port", "tugs", "length_m", "control"),
    [
        (1, "esso_osaka", "example", "none", 150, "rudder_deg"),
        (1, "esso_osaka_3m", "pond", "none", 3, "propeller_rps"),
        (1, "ferry", "example", "none", 150, "bow_thruster_rps"),
        (2, "twin_ferry", "basin", "two", 150, "stern_kN"),
        (2, "kvlcc2", "basin", "none", 320, "rudder_deg"),
        (2, "milliampere", "basin", "none", 5, "fore_deg"),
    ],
)
def test_stored_ship_and_port_files_always_load(version, ship, port, tugs, length_m, control):
    folder = FIXTURES / f"format{version}" / "conf"
    scenario = berthing.build_scenario(f"ship={ship}", f"port={port}", f"tugs={tugs}", config_dir=folder)
    assert scenario.ship.length_m == length_m
    assert control in scenario.actuation.keys


def test_format_1_sweep_always_loads():
    sweep = berthing.load_sweep(FIXTURES / "format1" / "sweep")
    assert sweep["status"].tolist() == ["feasible", "failed", "feasible", "failed"]
    statistics = berthing.sweep_statistics(sweep).query("quantity == 't_f_s'")
    assert statistics["feasible_share"].tolist() == [1, 0]
    assert statistics["mean"].iloc[0] == pytest.approx(sweep["t_f_s"].mean())


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: "", "cut short"),
        (lambda text: "[]", "not a plan"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 5'), "upgrade berthing"),
        (lambda text: text.replace('"rudder_deg": [', '"rudder_deg": [0, '), "differ in length"),
        (lambda text: text.replace('"draft_m": 10.057', '"draft_m": NaN'), "draft_m should be a finite"),
    ],
)
def test_damaged_plans_are_refused(tmp_path, damage, message):
    (tmp_path / "plan.json").write_text(damage((FIXTURES / "format1" / "plan.json").read_text()))
    with pytest.raises(berthing.InputError, match=message):
        berthing.load_plan(tmp_path)


def test_full_disk_keeps_the_old_file_and_leaves_no_new_one(plan, tmp_path, monkeypatch):
    (tmp_path / "plan.json").write_text("old")

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"plan\.json"):
        berthing.save_plan(plan, tmp_path / "plan.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("plan.json", "old")]


def test_reusing_a_run_folder_loses_nothing(plan, tmp_path):
    for t_f in (900.0, 901.0, 902.0):
        berthing.save_run(plan.replace(t_f_s=t_f), tmp_path, figures=[])
    assert [berthing.load_plan(tmp_path / name).t_f_s for name in ("earlier-1", "earlier-2", "")] == [
        900,
        901,
        902,
    ]
    assert len(berthing.load_plan(tmp_path).history) == len(plan.history)


def test_text_in_a_csv_is_no_formula(tmp_path):
    write_csv(pd.DataFrame({"port": ["=1+1", "Nanko"], "error": [-1.5, 2]}), tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text() == "port,error\n'=1+1,-1.5\nNanko,2\n"
