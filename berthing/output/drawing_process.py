"""A run's figures, drawn by a second process that imports matplotlib while the first is searching.

The process is only a short cut. If anything goes wrong with it, the caller draws the figures itself, and so
meets any real error at first hand. It ends when its input closes, and therefore with its parent.
"""

import contextlib
import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from berthing.plan.plan import Plan

# Ctrl-C reaches every process of a terminal, and the best plan so far must still be drawn. The parent's
# path replaces the process's own, which would begin with whatever is in the working folder.
_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[1:];"
    "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN);"
    f"from {__name__} import serve; serve()"
)


class DrawingProcess:
    """Starts at once, and draws one plan. Close it when it is no longer wanted."""

    def __init__(self) -> None:
        self._process = None
        with contextlib.suppress(OSError):
            self._process = subprocess.Popen(
                [sys.executable, "-c", _PROGRAM, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )

    def draw(self, plan: "Plan", folder: Path, formats: Sequence[str]) -> bool:
        """Whether all the figures were written."""
        if self._process is None:
            return False
        # A plan keeps its replay once it has one, which spares the process the kernels.
        _ = plan.track
        self._process.communicate(pickle.dumps((plan, folder.absolute(), formats)))
        return self._process.returncode == 0

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.communicate()


def serve() -> None:
    """The second process. It reads only what its parent has pickled, never a file."""
    gc.disable()
    from berthing.output.figures.run import FIGURES, save_figures, warm_up

    warm_up()
    plan, folder, formats = pickle.load(sys.stdin.buffer)
    # Half of the figures go to a copy of this process, where a copy is known to be safe.
    child = os.fork() if sys.platform == "linux" else None
    names = list(FIGURES)
    save_figures(plan, folder, formats, names if child is None else names[2:] if child else names[:2])
    # Nothing is left to tidy up, and an ordinary exit would keep the parent waiting.
    os._exit(bool(child and os.waitpid(child, 0)[1]))
