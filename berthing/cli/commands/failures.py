"""Try every failure at every moment of a plan."""

from pathlib import Path
from typing import Any

import berthing
from berthing.cli.inputs import Invocation, Keys, own_keys
from berthing.cli.terminal import progress, say
from berthing.studies.failures.study import Settings


class _Keys(Keys, Settings):
    plan: Path


def run(call: Invocation) -> int:
    keys = own_keys(_Keys, {key: value for key, value in call.config.items() if value is not None})
    plan = berthing.load_plan(keys.plan)
    given: dict[str, Any] = keys.model_dump(exclude={"plan", "figures"}, exclude_unset=True)
    Settings.of(plan, given)

    from berthing.kernels.branches import follow_branches
    from berthing.kernels.jit import is_cached
    from berthing.studies.failures.report import save_failures

    folder = call.make_folder()
    if not is_cached(follow_branches):
        say("Compiling the kernels. This happens once and takes under a minute.")
    with progress() as show:
        found = berthing.failures(plan, **given, watch=show)
    save_failures(found, folder.path, keys.figures)
    print(found, f"{'folder':<18}{folder}", sep="\n")
    return 0
