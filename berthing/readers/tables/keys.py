"""The keys that say what a table does not, and the questions that ask for them."""

import re
import shlex
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from berthing.errors import InputError
from berthing.record import Record

DateOrder = Literal["dmy", "mdy", "ymd"]
# How a user writes some keys, each of which is dotted, as in {"units.speed": "kn"}.
Spelling = Callable[[Mapping[str, Any]], str]


def _listed(value: Any) -> Any:
    values = value if isinstance(value, list | tuple) else [value]
    return ["" if one is None else str(one) for one in values]


Cells = Annotated[tuple[str, ...], BeforeValidator(_listed)]
_Group = BeforeValidator(
    lambda group: {str(k): v for k, v in group.items()} if isinstance(group, dict) else group or {}
)
ColumnMap = Annotated[dict[str, str | None], _Group]
RowFilter = Annotated[dict[str, Cells], _Group]


class TableKeys(Record):
    """`columns` and `units` are by quantity. `where` keeps the rows with these cells under these headings.

    `missing` lists the cells that stand for no value.
    """

    columns: ColumnMap = {}  # noqa: RUF012
    units: ColumnMap = {}  # noqa: RUF012
    where: RowFilter = {}  # noqa: RUF012
    missing: Cells | None = None
    date_order: DateOrder | None = None


class Question(InputError):
    """A table has several readings. `keys` would settle it for the one that the message proposes."""

    keys: Mapping[str, Any]


def question(cause: str, keys: Mapping[str, Any], spell: Spelling | None, otherwise: str = "") -> Question:
    """Without a way to `spell` keys, the file itself must be mended."""
    mend = f"add {spell(keys)}{otherwise and f' ({otherwise})'}" if spell else "mend that in the file"
    asked = Question(f"{cause}; {mend}")
    asked.keys = keys
    return asked


def _value(value: Any) -> str:
    """As both YAML and Hydra read it."""
    if isinstance(value, list):
        return f"[{','.join(map(_value, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key}: {_value(one)}' for key, one in value.items())}}}"
    plain = re.fullmatch(
        r"-?(0|[1-9]\d*)(\.\d+)?|(?!(y|n|yes|no|on|off|true|false)$)-?[a-z][\w.]*", str(value), re.I | re.A
    )
    return "null" if value is None else str(value) if plain else f"'{value}'"


def as_overrides(prefix: str = "", own: Mapping[str, str] | None = None) -> Spelling:
    """For a command line. `own` has the keys that go by another name."""

    def override(key: str, value: Any) -> str:
        text = f"{(own or {}).get(key, prefix + key)}={_value(value)}"
        return f'"{text}"' if "'" in text and not set(text) & set('"$`!\\') else shlex.quote(text)

    return lambda keys: " ".join(override(*item) for item in keys.items())


def beside_file(name: str) -> Spelling:
    """For the key of a port file that has a file and its keys as a group."""

    def spell(keys: Mapping[str, Any]) -> str:
        nested: dict[str, Any] = {}
        for key, value in keys.items():
            group, dot, own = key.partition(".")
            nested[group] = nested.get(group, {}) | {own: value} if dot else value
        return f"these keys beside the file: `{name}: {{file: ..., {_value(nested)[1:]}`"

    return spell
