"""How kernels are compiled, and where the compiled code is kept."""

import hashlib
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

F = TypeVar("F", bound=Callable[..., Any])

# Without `nnan` and `ninf`, so that a diverged candidate can still be recognised.
_OPTIONS = {"fastmath": {"nsz", "arcp", "contract", "afn", "reassoc"}, "error_model": "numpy", "nogil": True}
_ROOM = 8 << 20


def _cache_folder() -> Path | None:
    """A folder named after all the kernels' sources: numba's own stamp misses edits to inlined files."""
    here = Path(__file__).parent
    sources = b"".join(file.read_bytes() for file in sorted(here.glob("*.py")))
    name = f"kernels-{hashlib.sha256(sources + numba.__version__.encode()).hexdigest()[:16]}"
    for parent in (
        os.environ.get("NUMBA_CACHE_DIR"),
        here / "__pycache__",
        platformdirs.user_cache_dir("berthing"),
    ):
        if parent and _usable(Path(parent, name)):
            return Path(parent, name)
    return None


def _usable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        # numba fails a whole call if it cannot save what it has compiled.
        return shutil.disk_usage(folder).free > _ROOM
    except OSError:
        return False


CACHE = _cache_folder()


def is_cached(function: Any) -> bool:
    """Whether a kernel can be called without compiling it first."""
    if numba.config.DISABLE_JIT or function.signatures:
        return True
    return CACHE is not None and any(CACHE.rglob(f"*.{function.__name__}-*.nbc"))


def kernel(function: F) -> F:
    """An entry point from Python: cached, and free of the GIL so that threads run it side by side."""
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(CACHE or before)
    try:
        return cast(F, numba.njit(function, cache=CACHE is not None, no_cfunc_wrapper=True, **_OPTIONS))
    finally:
        numba.config.CACHE_DIR = before


def inner(function: F) -> F:
    """A step that only kernels call. It allocates nothing, which spares it all reference counting."""
    return cast(
        F, numba.njit(function, no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False, **_OPTIONS)
    )


def inline(function: F) -> F:
    """A small function that melts into its caller, so that lanes stay in registers."""
    return cast(
        F,
        numba.njit(
            function, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False, **_OPTIONS
        ),
    )
