"""Draw several plans on one chart."""

from pathlib import Path

import berthing
from berthing.cli.inputs import Invocation, Keys
from berthing.cli.terminal import announce_compiling
from berthing.output.replayed import replayed


class _Keys(Keys):
    plans: tuple[Path, ...]
    labels: tuple[str, ...]


def run(call: Invocation) -> int:
    keys = call.keys(_Keys)
    plans = [berthing.load_plan(file) for path in keys.plans for file in _files(path)]
    folder = call.make_folder(keys.figures)
    announce_compiling(replay_only=True)
    figure = berthing.plot_overlay([replayed(plan) for plan in plans], keys.labels or None)
    folder.save_figure("overlay", figure)
    print(f"folder: {folder}")
    return 0


def _files(path: Path) -> list[Path]:
    if not path.is_dir() or (path / "plan.json").exists():
        return [path]
    return [path / name for name in berthing.load_sweep(path)["plan"].dropna()]
