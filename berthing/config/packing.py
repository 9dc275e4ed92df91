"""Long lists of outlines carried through OmegaConf as text.

OmegaConf makes a node of every number and copies them all at each merge, which takes seconds for a few
thousand corners.
"""

import json
from typing import Any

_MARK = "packed as JSON: "
# A list of this many values costs OmegaConf a few tenths of a second.
_MOST_VALUES = 400


def packed(node: Any) -> Any:
    """The data with each long list as one text, the innermost first, unless it interpolates."""
    if isinstance(node, dict):
        return {key: packed(value) for key, value in node.items()}
    if not isinstance(node, list):
        return node
    items = [packed(item) for item in node]
    if _values(items) > _MOST_VALUES and "${" not in (text := json.dumps(node, default=str)):
        return _MARK + text
    return items


def _values(node: Any) -> int:
    inner = list(node.values()) if isinstance(node, dict) else node
    return sum(map(_values, inner)) if isinstance(inner, list) else 1


def unpacked(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: unpacked(value) for key, value in node.items()}
    if isinstance(node, list):
        return [unpacked(item) for item in node]
    if isinstance(node, str) and node.startswith(_MARK):
        try:
            return json.loads(node.removeprefix(_MARK))
        except (ValueError, RecursionError):
            return node
    return node
