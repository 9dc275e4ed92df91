"""This checkout against an earlier one. Each runs in processes of its own, and the two take turns."""

import json
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from berthing.benchmark.commands import THIS_CHECKOUT, TO_FIGURES, Checkout
from berthing.benchmark.measure import Row, describe_excess, describe_t_f
from berthing.benchmark.searches import CASES

_AGAINST = "the baseline"
# Running the file directly would put its neighbours on the path.
_RUN_WORKER = "import runpy, sys; runpy.run_path(sys.argv.pop(1), run_name='__main__')"


def _work(side: Checkout, seed: int, cases: Mapping[str, str]) -> dict[str, Any]:
    worker, file = Path(__file__).with_name("worker.py"), side.folder / "timings.json"
    side.python("-c", _RUN_WORKER, str(worker), str(file), str(seed), *cases.values())
    return json.loads(file.read_text())


def against_baseline(root: Path, seeds: int, cases: Mapping[str, str] = CASES) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        sides = (
            Checkout(THIS_CHECKOUT, Path(folder, "ours")),
            Checkout(root.resolve(), Path(folder, "theirs")),
        )
        ours, theirs = np.transpose(
            [[side.berthing(*TO_FIGURES).seconds for side in sides] for _ in range(1 + seeds)]
        )
        yield Row("the first run, which compiles", ours[:1], _AGAINST, theirs[:1])
        yield Row("command to figures", ours[1:], _AGAINST, theirs[1:])
        results = [[_work(side, seed, cases) for side in sides] for seed in range(seeds)]
    fast, slow = ([min(side["rollout_ns"])] for side in results[0])
    yield Row("rollout, for each right-hand side", fast, _AGAINST, slow, "ns")
    # The axes are the seed, the side, the threads if any, and the case.
    seconds, t_f = (
        np.array([[side[key] for side in pair] for pair in results]) for key in ("seconds", "t_f")
    )
    remark = f"each case's median t_f is {describe_excess(*np.median(t_f, axis=0))} against the baseline's"
    for k, threads in enumerate(("one thread", "two threads")):
        ours, theirs = seconds[:, :, k].mean(axis=-1).T
        yield Row(f"default search, {threads}, mean of the cases", ours, _AGAINST, theirs, remark=remark)
    for i, name in enumerate(cases):
        remark = "t_f " + " against ".join(describe_t_f(own) for own in t_f[:, :, i].T)
        yield Row(f"{name}, one thread", seconds[:, 0, 0, i], _AGAINST, seconds[:, 1, 0, i], remark=remark)
