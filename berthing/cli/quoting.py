"""Quotes for the values that Hydra's grammar would refuse or misread, so that users need not write them."""

import os
import re

from hydra.core.override_parser.types import Quote, QuotedString

_OUTPUTS = ("hydra.run.dir", "hydra.sweep.dir", "file", "folder")
_INPUTS = (
    "port.obstacles",
    "port.survey",
    "current.file",
    "plan",
    "plans",
    "init",
    "resume",
    "log",
    "wind_record",
)
# What the user has already written in Hydra's grammar: nothing, a quoted text, a mapping or a sweep function.
_DELIBERATE = re.compile(r"|null|(['\"]).*\1|\[?\s*['\"{].*|(choice|glob|sort|shuffle)\(.*\)")
_TABLE_KEY = re.compile(r"(wind_|(truth\.)?current\.)?(columns|units|where)\.")
_PLAIN = re.compile(r"[\w./-]+", re.ASCII)


def quoted(override: str) -> str:
    """The override with its paths, and any text beyond ASCII, in quotes.

    Commas still separate the values of a sweep or a list, unless a file has the whole as its name.
    """
    prefixed, _, value = override.partition("=")
    key = prefixed.lstrip("+")
    if key == prefixed and _TABLE_KEY.match(key):
        # Its keys are the user's to choose, which Hydra allows only with this prefix.
        return quoted(f"++{override}")
    if _DELIBERATE.fullmatch(value):
        return override
    listed = value[0] + value[-1] == "[]"
    if key == "file" and listed and not os.access(value, os.F_OK):
        # `view` takes several.
        return f"{prefixed}=[{_each(value[1:-1])}]"
    if (
        key in _OUTPUTS
        or (_TABLE_KEY.match(key) and not listed)
        or (key in _INPUTS and os.access(value, os.F_OK))
    ):
        return f"{prefixed}={_quote(value)}"
    if key not in _INPUTS and value.isascii():
        return override
    if listed:
        return f"{prefixed}=[{_each(value[1:-1])}]"
    return f"{prefixed}={_each(value) if ',' in value else _quote(value)}"


def _each(values: str) -> str:
    if set(values) & set('[]{}"') or ",'" in values:
        return values
    parts = (part.strip() for part in values.split(","))
    return ",".join(_quote(part) if part and not _PLAIN.fullmatch(part) else part for part in parts)


def _quote(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()
