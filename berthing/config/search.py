"""The keys that say how a plan is searched for."""

import hashlib
from functools import cache
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, InstanceOf

from berthing.config.compose import Config, compose
from berthing.errors import InputError
from berthing.optimizers.settings import SETTINGS, Settings
from berthing.plan.plan import Plan
from berthing.plan.storage import load_plan
from berthing.record import Count, Record, Whole, suggest
from berthing.scenario.scenario import Scenario
from berthing.second_process import available_cores

SEARCH_KEYS = ("optimizer", "seed", "threads", "init")


class SearchOptions(Record):
    optimizer: Settings
    seed: Whole
    threads: Annotated[Count, Field(le=1024)]
    init: InstanceOf[Plan] | None
    robust: bool = False

    def arguments(self) -> dict[str, Any]:
        """The same options as keywords of `optimize`."""
        settings = self.optimizer.model_dump(exclude={"name"})
        return {
            "optimizer": self.optimizer.name,
            "seed": self.seed,
            "threads": self.threads,
            "init": self.init,
            **settings,
        }

    def digest(self, scenario: Scenario) -> str:
        """Stands for all that decides the plan. Threads do not."""
        init = self.init and (self.init.t_f_s, self.init.segment_s, self.init.controls.model_dump_json())
        task = (scenario.model_dump_json(), self.optimizer.model_dump_json(), self.seed, init)
        return hashlib.sha256(repr(task + ("robust",) * self.robust).encode()).hexdigest()[:16]


def build_options(config: Config) -> SearchOptions:
    optimizer, init, threads = config["optimizer"], config["init"], config["threads"]
    name = str(optimizer.get("name") if isinstance(optimizer, dict) else optimizer)
    if name not in SETTINGS:
        raise InputError(f"no optimizer is named '{name}'; {suggest(name, list(SETTINGS))}")
    fields = {
        "optimizer": SETTINGS[name].parse(optimizer, "optimizer"),
        "seed": config["seed"],
        "threads": available_cores() if threads is None else threads,
        "init": init if init is None or isinstance(init, Plan) else load_plan(str(init)),
    }
    return SearchOptions.parse(fields)


def options_by_name(
    optimizer: str, seed: int, threads: int | None, init: Plan | str | Path | None, settings: dict[str, Any]
) -> SearchOptions:
    """A shipped optimizer with some of its settings changed."""
    return build_options(
        {"optimizer": _shipped(optimizer) | settings, "seed": seed, "threads": threads, "init": init}
    )


@cache
def _shipped(optimizer: str) -> Config:
    return compose("search", [f"optimizer={optimizer}"])["optimizer"]
