"""Judge a saved plan afresh."""

from pathlib import Path

import berthing
from berthing.cli.commands.optimize import verdict
from berthing.cli.inputs import Invocation
from berthing.cli.status import FEASIBLE, INFEASIBLE
from berthing.cli.terminal import announce_compiling
from berthing.record import Record


class _Keys(Record):
    plan: Path


def run(call: Invocation) -> int:
    plan = berthing.load_plan(call.keys(_Keys).plan)
    announce_compiling(replay_only=True)
    verification = berthing.verify(plan)
    print(verdict(verification.feasible, plan), verification, sep="\n")
    return FEASIBLE if verification.feasible else INFEASIBLE
