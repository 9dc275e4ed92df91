import numpy as np
import pandas as pd
import pytest
from conftest import SMALL_KEYS, box

import berthing
from berthing.config.operability import study_config
from berthing.studies.operability import cases, runs
from berthing.studies.operability.cases import Case

QUICK = [
    "practice=none",
    "alongside=false",
    "reserve=0.25",
    "safe_share=0.5",
    "confidence=0.6",
    "threads=1",
    "failures=[]",
    *SMALL_KEYS,
]
# The paper's ship holds 21.8 m/s on its beam at Nanko, and so 18.8 m/s with a quarter in reserve.
WINDS = ["directions=[137,227]", "resolution_mps=10", "max_mps=20"]
RECORD = """time,speed (m/s),direction
2021-01-01 00:00,11,137
2021-01-01 01:00,11,200
2021-01-01 02:00,11,227
2021-01-01 03:00,,227
2021-07-01 00:00,9,137
"""


def test_study_from_command_to_report_and_again_after_a_kill(cli, tmp_path, monkeypatch, in_browser):
    (tmp_path / "wind.csv").write_text(RECORD)
    name = "</script><b>PLAYER"
    keys = [*QUICK, *WINDS, "wind_record=wind.csv", f"port.name='{name}'", "figures=[]"]
    assert cli("operability", *keys, "hydra.run.dir=study")[0] == 0
    folder = tmp_path / "study"
    table = pd.read_csv(folder / "operability.csv")
    assert table[["from_deg", "limit_mps", "bound_by"]].to_numpy().tolist() == [
        [137, 10, "hold"],
        [227, 20, "cap"],
    ]
    for row in table.itertuples():
        plan = berthing.load_plan(folder / row.plan)
        assert (plan.scenario.wind.speed_mps, plan.scenario.wind.from_deg) == (row.limit_mps, row.from_deg)
        assert berthing.verify(plan).feasible
    shares = pd.read_csv(folder / "downtime.csv").set_index("month")["share"].dropna()
    assert shares.to_dict() == pytest.approx({"1": 2 / 3, "7": 0, "all": 0.5})

    page = in_browser(
        folder / "report.html",
        """const texts = (query) => [...document.querySelectorAll(query)].map((node) => node.textContent);
        document.querySelectorAll(".playable")[1].click();
        return [texts(".answer")[0], texts(".playable").slice(0, 2), texts("#plan-title")[0], texts("b")];""",
    )
    assert page[0].startswith(f"At {name}, ")
    assert page[0].endswith("can berth in up to 19 kn with no tugs.")
    assert (page[1], "20 m/s from 227°" in page[2], page[3]) == (["19 H", "38 +"], True, [])

    (folder / table["plan"][0]).with_name("case.json").write_text('{"limit_')
    worked, work = [], Case.__call__
    monkeypatch.setattr(Case, "__call__", lambda case: worked.append(case.from_deg) or work(case))
    again = berthing.operability(*keys, folder=folder)
    assert worked == [137]
    assert pd.read_csv(folder / "operability.csv").equals(table)
    assert again.table["plan"][0].t_f_s == pytest.approx(table["t_f_s"][0])


def test_a_current_too_strong_to_hold_leaves_no_limit_even_in_calm(nanko, tmp_path):
    swept_away = nanko.replace(current={"speed_mps": 3, "toward_deg": 137})
    study = berthing.operability(swept_away, directions=[0], threads=1, folder=tmp_path, figures=[])
    row = study.table.iloc[0]
    assert (pd.isna(row["limit_mps"]), row["bound_by"], row["plan"]) == (True, "hold", None)
    assert "even in calm" in study.answer
    assert (tmp_path / "report.html").exists()


def test_a_limit_is_confirmed_on_runs_of_its_own_and_old_rules_are_not_reused(tmp_path, monkeypatch):
    seeds, tracker = [], runs.Tracker
    monkeypatch.setattr(
        runs, "Tracker", lambda plan, seed, **keys: seeds.append(seed) or tracker(plan, seed, **keys)
    )
    keys = [*QUICK, "directions=[227]", "resolution_mps=5", "max_mps=5", "figures=[]"]
    study = berthing.operability(*keys, folder=tmp_path)
    assert study.winds[["wind_mps", "stage"]].to_numpy().tolist()[-2:] == [
        [5, "screening"],
        [5, "confirmation"],
    ]
    assert study.winds["seed"].tolist() == seeds
    assert len(set(seeds)) == len(seeds)

    stored, count = {path: path.read_bytes() for path in tmp_path.glob("plans/**/*.json")}, len(seeds)
    monkeypatch.setattr(cases, "RULES", cases.RULES + 1)
    again = berthing.operability(*keys, folder=tmp_path)
    assert len(seeds) == 2 * count
    assert any("other rules" in warning for warning in set(again.warnings) - set(study.warnings))
    assert all(path.read_bytes() == content for path, content in stored.items())


def test_a_limit_is_never_lower_with_more_tugs(tmp_path, monkeypatch):
    """Here every run with tugs fails in any wind, as if their plans were hard to follow."""
    usual = runs.Tracker.runs

    def unlucky(tracker, numbers):
        failing = {"arrived_safely": False} if tracker.true.tugs and tracker.true.wind.speed_mps else {}
        return [run._replace(row=run.row | failing) for run in usual(tracker, numbers)]

    monkeypatch.setattr(runs.Tracker, "runs", unlucky)
    keys = [*QUICK, "directions=[137]", "resolution_mps=10", "max_mps=20", "figures=[]", "robust=false"]
    table = berthing.operability(*keys, "tugs=[two,none]", folder=tmp_path).table.fillna("")
    assert table[["tugs", "limit_mps", "no_go", "proved_with"]].to_numpy().tolist() == [
        ["two", 10, "did not arrive", "none"],
        ["none", 10, "cannot hold", ""],
    ]
    # What was stored tried only stronger winds, and so cannot stand alone.
    assert berthing.operability(*keys, "tugs=two", folder=tmp_path).table["limit_mps"].tolist() == [0]


def test_which_choices_are_weaker():
    _, choices = study_config(["tugs=[none,two,four,on_lines]", "maneuver=both", "alongside=false"], {}, None)
    pairs = [(one, other) for one in choices for other in choices if one.weaker_than(other)]
    assert all(one.situation == other.situation for one, other in pairs)
    assert {(one.tugs, other.tugs) for one, other in pairs} == {
        ("none", "two"),
        ("none", "four"),
        ("none", "on_lines"),
        ("two", "four"),
    }


def test_tides_are_an_axis_and_the_least_is_found(nanko):
    # The ship needs its draught and a tenth more, and the berth's pocket is 1.25 m short of that.
    pocket = box(*nanko.port.berth.point, 20, 20)["corners_m"]
    zone = f"{{corners_m: {np.round(pocket, 1).tolist()}, depth_m: {1.1 * nanko.ship.draft_m - 1.25}}}"
    keys = [*QUICK, f"port.depth_zones=[{zone}]", "directions=[227]", "resolution_mps=5", "max_mps=5"]
    study = berthing.operability(*keys, tides=[3, 1], robust=False)
    assert study.least_tide_m == 1.3
    assert study.table[["tide_m", "limit_mps", "no_go"]].astype(object).fillna(0).to_numpy().tolist() == [
        [1, 0, "no water"],
        [3, 5, 0],
    ]
    assert study.table["plan"][1].scenario.port.tide_m == 3
    assert study.answer.endswith("It has no water at a tide of 1 m.")
    assert dict(study.basis)["tide"] == "1 m, 3 m above chart datum; the ship has water from a tide of 1.3 m"
    with pytest.raises(berthing.InputError, match=r"tide_m=1\.3"):
        berthing.operability(*keys, tides=[0, 1])


def test_each_choice_gets_a_scenario_of_its_own():
    overrides = ["tugs=[none,two]", "maneuver=both", "currents={slack: {}, ebb: {speed_mps: 0.3}}"]
    _, choices = study_config(overrides, {}, None)
    found = [
        (tugs, len(one.tugs), current, one.current.speed_mps, one.maneuver, one.alongside)
        for tugs, current, one, _ in choices
    ]
    assert found == [
        (*tugs, *current, maneuver, True)
        for tugs in (("none", 0), ("two", 2))
        for current in (("slack", 0), ("ebb", 0.3))
        for maneuver in ("berthing", "unberthing")
    ]


@pytest.mark.parametrize(
    ("key", "said"),
    [
        ("wind=10ms", "chooses the wind"),
        ("tugs=[two,tree]", "no tugs is named 'tree'"),
        ("currents=[1,2]", "keys of current"),
        ("tides=[high]", "should be a number"),
        ("tides=[1]", "no such chart"),
        ("failures=[bow]", "no 'bow' that could fail"),
        ("wind_record=nowhere.txt", "does not exist"),
        ("hydra/launcher=slurn", "slurm"),
    ],
)
def test_bad_input_is_refused_before_any_work(cli, tmp_path, key, said):
    status, text = cli("operability", "alongside=false", key)
    assert (status, said in text, list(tmp_path.iterdir())) == (2, True, [])
