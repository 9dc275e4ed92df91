"""One side's share of `baseline`. It runs on either checkout, so it uses only what both have."""

import json
import sys
import time
from pathlib import Path

import numpy as np

import berthing
from berthing.benchmark.throughput import kernels


def main(file: str, seed: int, cases: list[str]) -> None:
    berthing.optimize(berthing.build_scenario(), starts=4, hops=0)  # Loads the kernels.
    seconds, t_f = np.empty((2, len(cases))), []
    for i, case in enumerate(cases):
        scenario = berthing.build_scenario(*case.split())
        for threads in (1, 2):
            began = time.perf_counter()
            plan = berthing.optimize(scenario, seed=seed, threads=threads)
            seconds[threads - 1, i] = time.perf_counter() - began
        t_f.append(plan.t_f_s if plan.feasible else np.inf)
    # The kernels' speed does not depend on the seed.
    rollout_ns = np.ravel(next(kernels()).ours).tolist() if seed == 0 else []
    Path(file).write_text(json.dumps({"seconds": seconds.tolist(), "t_f": t_f, "rollout_ns": rollout_ns}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), sys.argv[3:])
