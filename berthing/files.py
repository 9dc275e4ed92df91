"""Writing files so that none is ever seen half written."""

import json
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from berthing.errors import InputError

_LARGEST_JSON = 1 << 29


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A hidden file to write to, which takes the name `path` only once it is whole and on the disk."""
    partial = path.with_name(f".{uuid.uuid4().hex[:12]}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        if partial.parent.is_dir() and partial.exists():
            partial.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="")


def write_json(path: Path, data: object) -> None:
    """Strict JSON. The upper levels get a line for each key; lists, however long, get one line."""
    write_text(path, _indented(data, "") + "\n")


def _indented(data: object, margin: str) -> str:
    if not isinstance(data, dict) or not data:
        return json.dumps(data, allow_nan=False)
    lines = [f"{margin}  {json.dumps(key)}: {_indented(value, margin + '  ')}" for key, value in data.items()]
    return "{\n" + ",\n".join(lines) + f"\n{margin}}}"


def read_json(path: Path, kind: str) -> dict[str, Any]:
    """A JSON object that this package wrote. `kind` names it in refusals."""
    try:
        if path.stat().st_size > _LARGEST_JSON:
            raise InputError(f"{path} is too large to be a {kind}; check the path")
        data = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read the {kind} {path}: {error.strerror}; check the path") from None
    except (json.JSONDecodeError, UnicodeError, RecursionError) as error:
        raise InputError(
            f"{path} is cut short or is not JSON ({error}); use a whole copy of the {kind}"
        ) from None
    if not isinstance(data, dict):
        raise InputError(f"{path} is not a {kind}; check the path")
    return data
