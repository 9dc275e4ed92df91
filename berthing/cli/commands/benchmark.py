"""Measure speed and plans."""

import platform
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

from berthing.cli.inputs import Invocation
from berthing.cli.terminal import announce_compiling, say
from berthing.config.scenarios import build_scenario
from berthing.config.search import available_cores
from berthing.errors import InputError
from berthing.files import write_text
from berthing.record import Bearing, Count, Positive, Record, Whole

if TYPE_CHECKING:
    from pandas import DataFrame

    from berthing.benchmark.searches import Job

# Every number for a CSV file, and what is shown.
_Tables = tuple["DataFrame", "DataFrame"]
_Part = Literal[
    "commands",
    "baseline",
    "kernels",
    "simulator",
    "cma",
    "cmaes",
    "ipopt",
    "scaling",
    "replan",
    "options",
    "plans",
    "harbours",
]


class _Keys(Record):
    parts: tuple[_Part, ...]
    seeds: Count
    timed_seeds: Count
    job: str | None
    job_folder: Path | None
    baseline: Path | None
    job_seeds: Count
    tracked_runs: Whole
    wind_directions: tuple[Bearing, ...]
    peer_guesses: Count
    peer_seconds: Positive
    peer_cases: tuple[Literal["paper", "jobs"], ...]
    cmaes_seconds: Positive
    scaling_seconds: Positive
    harbours: Whole
    harbour_seeds: Count
    first_harbour: Whole
    harbour_practice: str
    harbour_seconds: Positive | None
    ports: Path | None
    port_overrides: tuple[str, ...]


def run(call: Invocation) -> int:
    keys = call.keys(_Keys)
    # `commands` must come first, since a process's peak memory starts at its parent's.
    asked = [part for part in get_args(_Part) if part in keys.parts]
    parts = {part: measure for part in asked if (measure := _prepared(part, keys))}
    if not parts:
        raise InputError("there is nothing to measure; name some parts, as in 'parts=[kernels,plans]'")

    from berthing.benchmark.tables import markdown
    from berthing.planner import optimize

    folder = call.make_folder()
    announce_compiling()
    sections = [f"{_processor()}, {available_cores()} cores, Python {platform.python_version()}"]
    print(sections[0])
    for part, measure in parts.items():
        if part not in ("commands", "baseline"):
            optimize(build_scenario(), starts=4, hops=0)  # So that no timing includes loading the kernels.
        began = time.perf_counter()
        numbers, shown = measure()
        folder.save_table(part, numbers)
        sections.append(f"## {part} ({time.perf_counter() - began:.0f} s)\n\n{markdown(shown)}")
        write_text(folder.path / "benchmark.md", "\n\n".join(sections) + "\n")
        print(f"\n{sections[-1]}", flush=True)
    print(f"\nfolder: {folder}")
    return 0


def _prepared(part: str, keys: _Keys) -> Callable[[], _Tables] | None:
    """The part's work, or None if it cannot be done. Bad input is refused here, before any part has run."""
    if part == "ipopt" and not find_spec("casadi"):
        say("note: no ipopt, because it needs `pip install casadi`")
        return None
    if part == "baseline":
        if keys.baseline is None:
            say("note: no baseline, because it needs baseline=FOLDER, an earlier checkout")
            return None
        if not (keys.baseline / "berthing" / "benchmark").is_dir():
            raise InputError(
                f"baseline: {keys.baseline} is no checkout; give the folder that holds berthing/"
            )
        from berthing.benchmark.baseline import Budget

        budget = Budget(keys.timed_seeds, keys.job_seeds, keys.tracked_runs, keys.wind_directions)
        return partial(_timed, "baseline", "against_baseline", keys.baseline, budget, _own_job(keys))
    if part == "harbours":
        return _reliability(keys)
    if part == "ipopt":
        return _peers(keys)
    module, function, *arguments = {
        "commands": ("commands", "commands", keys.timed_seeds),
        "kernels": ("throughput", "kernels"),
        "simulator": ("simulator", "simulator"),
        "cma": ("throughput", "cma_loop"),
        "cmaes": ("searches", "against_cmaes", keys.timed_seeds, keys.cmaes_seconds),
        "scaling": ("growth", "growth", keys.timed_seeds, keys.scaling_seconds),
        "replan": ("replanning", "replanning", keys.timed_seeds),
        "options": ("options", "options", keys.timed_seeds),
        "plans": ("searches", "plans", keys.seeds),
    }[part]
    return partial(_timed, str(module), str(function), *arguments)


def _timed(module: str, function: str, *arguments: object) -> _Tables:
    from pandas import DataFrame

    from berthing.benchmark.tables import numbers, readable

    result = getattr(import_module(f"berthing.benchmark.{module}"), function)(*arguments)
    if isinstance(result, DataFrame):
        return result, result
    rows = list(result)
    return numbers(rows), readable(rows)


def _own_job(keys: _Keys) -> "Job | None":
    from berthing.benchmark.searches import OWN_JOB, Job

    if keys.job is None:
        if keys.job_folder:
            raise InputError("job_folder needs a job, as in \"job='port=mine wind=10ms'\"")
        return None
    job = Job(OWN_JOB, keys.job, keys.job_folder)
    try:
        job.build()
    except InputError as error:
        raise InputError(f"job: {error}") from None
    return job


def _peers(keys: _Keys) -> Callable[[], _Tables]:
    from berthing.benchmark.peers.comparison import by_case, runs
    from berthing.benchmark.searches import CASES, JOBS, jobs

    # The slowest come first, so that the cores end together.
    cases = [job] if (job := _own_job(keys)) else []
    cases += jobs(JOBS) * ("jobs" in keys.peer_cases) + jobs(CASES) * ("paper" in keys.peer_cases)
    if not cases:
        raise InputError("peer_cases is empty and job is not given; name paper or jobs, or give a job")

    def measure() -> _Tables:
        table = runs(cases, keys.timed_seeds, keys.peer_guesses, keys.peer_seconds)
        return table, by_case(table)

    return measure


def _reliability(keys: _Keys) -> Callable[[], _Tables]:
    from berthing.benchmark.reliability import by_family, own_cases, random_cases, runs

    cases = random_cases(keys.harbours, keys.first_harbour, keys.harbour_practice)
    cases += own_cases(keys.ports, keys.port_overrides) if keys.ports else []
    if not cases:
        raise InputError("harbours is 0 and ports is not given; raise the one or give the other")

    def measure() -> _Tables:
        table = runs(cases, keys.harbour_seeds, max_seconds=keys.harbour_seconds)
        return table, by_family(table)

    return measure


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    names = (
        [line.partition(":")[2].strip() for line in info.read_text().splitlines() if "model name" in line]
        if info.exists()
        else []
    )
    return names[0] if names else platform.processor()
