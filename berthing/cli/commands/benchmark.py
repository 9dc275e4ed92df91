"""Measure speed and plans."""

import platform
from collections.abc import Callable, Iterable
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Literal

from berthing.cli.inputs import own_keys
from berthing.cli.terminal import announce_compiling, say
from berthing.config.compose import Config
from berthing.config.search import available_cores
from berthing.record import Count, Record


class _Keys(Record):
    parts: tuple[
        Literal[
            "commands",
            "kernels",
            "cma",
            "cmaes",
            "ipopt",
            "scaling",
            "replan",
            "options",
            "plans",
            "harbours",
        ],
        ...,
    ]
    seeds: Count
    timed_seeds: Count
    harbours: Count


def prepare(config: Config) -> Callable[[Path], int]:
    keys = own_keys(_Keys, config)

    def work(folder: Path) -> int:
        import pandas as pd

        from berthing.output.tables import write_csv

        announce_compiling()
        print(f"{_processor()}, {available_cores()} cores, Python {platform.python_version()}")
        for part in keys.parts:
            if part == "ipopt" and not find_spec("casadi"):
                say("note: no ipopt, because it needs `pip install casadi`")
                continue
            result = _measure(part, keys)
            table = result if isinstance(result, pd.DataFrame) else pd.DataFrame(list(result))
            write_csv(table, folder / f"{part}.csv")
            if part == "harbours":
                table = import_module("berthing.benchmark.reliability").by_family(table)
            print("\n" + table.to_string(index=False, float_format="{:.5g}".format, na_rep=""), flush=True)
        print(f"\nfolder: {folder}")
        return 0

    return work


def _measure(part: str, keys: _Keys) -> Iterable[Any]:
    if part == "harbours":
        from berthing.benchmark.reliability import random_cases, runs

        return runs(random_cases(keys.harbours), 3)
    module, function, *arguments = {
        "commands": ("commands", "commands"),
        "kernels": ("throughput", "kernels"),
        "cma": ("throughput", "cma_loop"),
        "cmaes": ("searches", "against_cmaes", keys.timed_seeds),
        "ipopt": ("ipopt", "against_ipopt"),
        "scaling": ("searches", "scaling", keys.timed_seeds),
        "replan": ("searches", "replanning", keys.timed_seeds),
        "options": ("searches", "options", keys.timed_seeds),
        "plans": ("searches", "plans", keys.seeds),
    }[part]
    return getattr(import_module(f"berthing.benchmark.{module}"), str(function))(*arguments)


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    names = (
        [line.partition(":")[2].strip() for line in info.read_text().splitlines() if "model name" in line]
        if info.exists()
        else []
    )
    return names[0] if names else platform.processor()
