"""The figures that particulars took, through `defaults`, from the file of a ship of another size."""

from typing import Any

SIZE = ("length_m", "breadth_m", "draft_m")
_ANY_SIZE = ("name", "type", "astern_share", "propulsion", "propellers", "rudder_aspect_ratio", "pitch_ratio")


def origins(
    data: dict[str, Any], file: str, size: list[Any] | None = None, group: str = ""
) -> dict[str, Any]:
    """For each key, the file's name, its ship's size and the value. Hydra merges these as it does keys."""
    found: dict[str, Any] = {}
    size = size or [data.get(key) for key in SIZE]
    for key, value in data.items():
        if isinstance(value, dict):
            found |= origins(value, file, size, f"{group}{key}/")
        elif key != "defaults":
            found[f"{group}{key}"] = [file, size, value]
    return found


def inheritance_warnings(fields: dict[str, Any], merged: dict[str, Any]) -> list[str]:
    """`fields` are the composed particulars, and `merged` their `origins`."""
    taken: dict[str, list[str]] = {}
    for path, (file, size, value) in merged.items():
        node: Any = fields
        for key in path.split("/"):
            node = node.get(key) if isinstance(node, dict) else None
        other = any(own not in (None, fields.get(key)) for key, own in zip(SIZE, size, strict=True))
        if other and node == value and value and value is not True and path not in _ANY_SIZE:
            taken.setdefault(file, []).append(f"{path.replace('/', '.')} {value}")
    return [
        f"these figures are those of {file}.yaml, a ship of another size: {', '.join(keys)}; give your own,"
        " or remove the line `defaults` and give a `type`"
        for file, keys in taken.items()
    ]
