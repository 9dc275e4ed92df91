"""How a command ends: its exit status, and the message for a failure."""

import errno

from berthing.errors import InputError

FEASIBLE, FAILED, BAD_INPUT, INFEASIBLE, INTERRUPTED = 0, 1, 2, 3, 130

_MENDS = {
    errno.ENOSPC: "free some space, or set hydra.run.dir to another disk",
    errno.EDQUOT: "free some space, or set hydra.run.dir to another disk",
    errno.EFBIG: "raise the limit on file size",
}


def explain(error: BaseException) -> str:
    """One message for a failure, without a traceback."""
    if isinstance(error, OSError):
        mend = _MENDS.get(
            error.errno or 0, "set hydra.run.dir (with -m, hydra.sweep.dir) to a folder you may write to"
        )
        return f"cannot write {error.filename or 'a file'}: {error.strerror or error}; {mend}"
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
