"""Judge a saved plan afresh."""

from collections.abc import Callable
from pathlib import Path

import berthing
from berthing.cli.commands.optimize import verdict
from berthing.cli.inputs import own_keys
from berthing.cli.status import FEASIBLE, INFEASIBLE
from berthing.cli.terminal import announce_compiling
from berthing.config.compose import Config
from berthing.record import Record


class _Keys(Record):
    plan: Path


def prepare(config: Config) -> Callable[[Path], int]:
    plan = berthing.load_plan(own_keys(_Keys, config).plan)

    def work(_: Path) -> int:
        announce_compiling(replay_only=True)
        verification = berthing.verify(plan)
        print(verdict(verification.feasible, plan), verification, sep="\n")
        return FEASIBLE if verification.feasible else INFEASIBLE

    return work
