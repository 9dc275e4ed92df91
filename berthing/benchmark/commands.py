"""What a user waits for: whole commands in fresh processes."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

from berthing.benchmark.measure import Row


def _run(folder: str, *arguments: str) -> tuple[float, float]:
    """Seconds, and the peak memory in MB."""
    began, quiet = time.perf_counter(), subprocess.DEVNULL
    environment = os.environ | {"NUMBA_CACHE_DIR": folder}
    process = subprocess.Popen(
        [sys.executable, "-m", "berthing", *arguments],
        cwd=folder,
        env=environment,
        stdout=quiet,
        stderr=quiet,
    )
    _, process.returncode, usage = os.wait4(process.pid, 0)
    return time.perf_counter() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def commands() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        first, first_memory = _run(folder, "optimize")
        seconds, memory = min(_run(folder, "optimize") for _ in range(2))
        yield Row(
            "default run, command to figures",
            seconds,
            "the first run, which compiles",
            first,
            "s",
            first / seconds,
        )
        yield Row("its peak memory", memory, "the first run", first_memory, "MB", first_memory / memory)
        for name, argument in (("--help", "--help"), ("a refusal", "wind.speed_mps=-1")):
            yield Row(name, min(_run(folder, "optimize", argument)[0] for _ in range(3)))
