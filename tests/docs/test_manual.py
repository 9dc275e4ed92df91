"""The manual, held to the product: its examples run, its links lead somewhere, and its lists are whole."""

import inspect
import re
from functools import partial

import pytest
import yaml
from conftest import ROOT, SMALL, SMALL_KEYS
from examples import arguments, blocks, prose

import berthing
from berthing.cli.main import COMMANDS
from berthing.config.compose import compose

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)

SEARCH = [*SMALL_KEYS, "threads=1", "figures=[]"]
# Of two values for one key, Hydra takes the later. A command that is not here is too long to run at all.
BUDGETS = {
    "optimize": SEARCH,
    "sweep": [*SEARCH, "hydra/launcher=basic"],
    "tradeoff": [*SEARCH, "shares=[0.85]"],
    "wind_limit": [*SEARCH, "max_mps=2"],
    "track": ["runs=1", "max_replans=0", "figures=[]"],
    "failures": ["every_s=400", "ships=0", "threads=1", "figures=[]"],
    "export": ["formats=[html]"],
    **{name: [] for name in ("--help", "verify", "estimate", "overpass")},
    **{name: ["figures=[]"] for name in ("check", "trials", "overlay", "replay_log")},
}


def on_a_small_budget(command):
    one_seed = [re.sub(r"^seed=range\(\d+\)$", "seed=range(1)", word) for word in command]
    return one_seed + BUDGETS[command[0]]


@each_page
def test_examples_run(page, cli, tmp_path, monkeypatch):
    def run(command):
        status, printed = cli(*command)
        assert status == 0, f"berthing {' '.join(command)}\n{printed}"

    monkeypatch.setattr(berthing, "optimize", partial(berthing.optimize, threads=1, **SMALL))
    # It stands for the file that the reader downloads from the page of `view`.
    (tmp_path / "us5ma11m.yaml").write_text("name: Boston")
    names = {}
    for block in blocks(page):
        block.write_file(tmp_path)
        runs = "not run" not in block.marks
        for command in block.commands:
            if runs and command[0] in BUDGETS:
                run(on_a_small_budget(command))
            else:
                run([*command, "--cfg", "job"])
        if block.language == "yaml":
            assert isinstance(yaml.safe_load(block.text), dict)
        if block.language == "python":
            code = compile(block.text, page.name, "exec")
            if runs:
                exec(code, names)
    # A command within a sentence may stand on files that the page does not show.
    for command in map(arguments, re.findall(r"`([^`]+)`", prose(page).replace("\n", " "))):
        if command and command[0] in COMMANDS and "=" in command[-1]:
            run([*command, "--cfg", "job"])


def test_every_command_has_an_example():
    shown = {command[0] for page in PAGES for block in blocks(page) for command in block.commands}
    assert shown - {"--help"} == set(COMMANDS)


def links(page):
    return [link for link in re.findall(r"\]\(([^)\s]+)\)", prose(page)) if "://" not in link]


def anchors(page):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_and_pictures_resolve(page):
    for link in links(page):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@each_page
def test_named_source_files_exist(page):
    for name in re.findall(r"`((?:berthing|conf|tests)/[\w./]+)`", prose(page)):
        # The reader writes these two.
        assert (ROOT / name).exists() or name.endswith(("/rotor.py", "/turning.py")), name


def test_readme_lists_every_page_and_every_picture_is_shown():
    assert {f"docs/{page.name}" for page in PAGES[1:]} <= set(links(PAGES[0]))
    shown = {page.parent / link for page in PAGES for link in links(page)}
    assert {*DOCS.glob("*.png"), *DOCS.glob("*.gif")} <= shown


def test_python_page_gives_every_public_name_with_its_signature():
    listed = dict(re.findall(r"^- `(\w+)(\(.*\))?`", prose(DOCS / "python.md"), re.MULTILINE))
    assert sorted(listed) == sorted(berthing.__all__)
    for name, printed in listed.items():
        if not inspect.isclass(public := getattr(berthing, name)):
            real = inspect.signature(public).parameters.values()
            bare = inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in real])
            assert inspect.signature(eval(f"lambda {printed[1:-1]}: None")) == bare, name


@pytest.mark.parametrize("optimizer", ["guided", "cmaes"])
def test_configuration_page_names_every_key(optimizer):
    config = compose("optimize", [f"optimizer={optimizer}"])
    groups = [config["optimizer"], config["problem"], *config["problem"].values()]
    keys = {key for group in (config, *groups) if isinstance(group, dict) for key in group}
    assert keys - set(re.findall(r"`(\w+)`", prose(DOCS / "configuration.md"))) == {"name"}
