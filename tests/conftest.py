import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import berthing

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests" / "fixtures"
# A budget that solves the shipped ports in about a second.
SMALL = {"starts": 8, "hops": 0, "attempts": 2}
SMALL_KEYS = [f"optimizer.{key}={value}" for key, value in SMALL.items()]


def pytest_addoption(parser):
    parser.addoption(
        "--reference", help="a folder with the laboratory's accelerations.csv and manoeuvres.csv"
    )
    parser.addoption("--grid", action="store_true", help="test the relations on every ship in every water")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--grid"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("grid")])
        items[:] = [item for item in items if not item.get_closest_marker("grid")]


@pytest.fixture(scope="session")
def reference(request):
    folder = request.config.getoption("--reference")
    if not folder:
        pytest.skip("needs --reference=FOLDER")
    return Path(folder)


@pytest.fixture(scope="session")
def nanko():
    return berthing.build_scenario()


@pytest.fixture(scope="session")
def plan(nanko):
    return berthing.optimize(nanko, **SMALL)


@pytest.fixture(scope="session")
def open_water(nanko):
    """A straight run north from rest, with nothing in the way."""
    port = {
        "obstacles": [],
        "chart": None,
        "berth": {"heading_deg": 0},
        "entrance": {"north_m": 1500, "east_m": 0, "heading_deg": 180},
    }
    return nanko.replace(port=port, maneuver="unberthing", problem={"t_f_min_s": 100})


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command in a scratch folder and returns its status and all that it printed."""
    from berthing.cli.main import main

    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, "".join(capsys.readouterr())

    return run


def box(north, east, half_north, half_east, name="box"):
    signs = ((1, 1), (1, -1), (-1, -1), (-1, 1))
    return {"name": name, "corners_m": [(north + a * half_north, east + b * half_east) for a, b in signs]}
