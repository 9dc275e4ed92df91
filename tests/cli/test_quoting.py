import subprocess
import sys

import pytest
from conftest import ROOT
from hydra.core.override_parser.overrides_parser import OverridesParser

from berthing.cli.quoting import quoted

AWKWARD = ["Müller", "out\\", "C:\\my logs\\", "O'Brien (2)", "港/a=b", "2024", "true", 'say "x"', "a;b#c"]


def parsed(override):
    return OverridesParser.create().parse_override(quoted(override))


@pytest.mark.parametrize("key", ["hydra.run.dir", "file", "folder", "plan", "log", "++port.obstacles"])
@pytest.mark.parametrize("path", AWKWARD)
def test_a_path_arrives_as_typed(key, path):
    assert parsed(f"{key}={path}").value() == path


def test_commas_separate_files_unless_one_file_has_the_whole_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    override = "port.obstacles=a.geojson,Süd 2.geojson"
    assert list(parsed(override).sweep_string_iterator()) == ["a.geojson", "'Süd 2.geojson'"]
    (tmp_path / "a.geojson,Süd 2.geojson").touch()
    assert parsed(override).value() == "a.geojson,Süd 2.geojson"
    assert parsed("plans=[Müller/plan.json, b (2)/plan.json]").value() == [
        "Müller/plan.json",
        "b (2)/plan.json",
    ]
    assert parsed("port.name=Göteborg").value() == "Göteborg"


@pytest.mark.parametrize(
    "override",
    [
        "file=null",
        "port.obstacles=[]",
        "port.obstacles=[{name: a, corners_m: [[0, 0], [1, 1], [0, 1]]}]",
        "port.obstacles=choice(a.csv,b.csv)",
        "plan='a b'",
        "plans=['a, b',c]",
        "init='a b',c",
        "seed=range(3)",
        "~port.chart",
    ],
)
def test_hydras_own_grammar_is_left_alone(override):
    assert quoted(override) == override


def test_estimate_writes_to_an_accented_name(cli, tmp_path):
    assert cli("estimate", "particulars=ferry", "file=Müller/ship/Fähre.yaml")[0] == 0
    assert cli("trials", "--config-dir", "Müller", "ship=Fähre", "--cfg", "job")[0] == 0


def test_no_command_imports_the_entry_point():
    code = "import sys, berthing.cli.multirun; print('berthing.cli.main' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "False"
