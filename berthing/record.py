"""The frozen, checked base of every scenario part, and the wording of its refusals."""

import difflib
import re
from collections.abc import Collection, Mapping
from numbers import Real
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from berthing.errors import InputError
from berthing.units import conversion, same_quantity, split_unit, unit_of, units_like

R = TypeVar("R", bound="Record")
T = TypeVar("T")
# The power of the length ratio by which Froude similarity scales a key, by its unit.
_FROUDE_POWER = {
    **{"m": 1.0, "m2": 2.0, "s": 0.5, "mps": 0.5, "kN": 3.0, "kNps": 2.5},
    **{"rps": -0.5, "rpm": -0.5, "degps": -0.5, "pctps": -0.5, "rps2": -1.0},
}
_MOST_FAULTS_SHOWN = 5
_LARGEST = 1e9
# Plain words for pydantic's, by its type of error.
_RULES = {
    "model_type": "should be a group of keys",
    "dict_type": "should be a group of keys",
    "tuple_type": "should be a list",
    "too_short": "should have at least {min_length} in its list",
    "too_long": "should have at most {max_length} in its list",
    "float_parsing": "should be a number",
    "path_type": "should be a path",
    **dict.fromkeys(("int_parsing", "int_parsing_size", "int_from_float"), "should be a whole number"),
}


def is_number(value: object) -> bool:
    """Whether it is a real number of Python's or numpy's. True and False are not."""
    return isinstance(value, Real) and not isinstance(value, bool)


def _not_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(f"should be a number, not {str(value).lower()}")
    return value


Number = Annotated[float, BeforeValidator(_not_boolean), Field(ge=-_LARGEST, le=_LARGEST)]
Positive = Annotated[float, BeforeValidator(_not_boolean), Field(gt=0, le=_LARGEST)]
NonNegative = Annotated[float, BeforeValidator(_not_boolean), Field(ge=0, le=_LARGEST)]
Bearing = Annotated[float, BeforeValidator(_not_boolean), Field(ge=-360, le=360)]
Whole = Annotated[int, BeforeValidator(_not_boolean), Field(ge=0)]
Count = Annotated[int, BeforeValidator(_not_boolean), Field(ge=1)]


class _Frozen(dict[str, Any]):
    """A record must be hashable, and so must the groups in it."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


def _without_nulls(group: Any) -> Any:
    if not isinstance(group, Mapping):
        return {} if group is None else group
    for name in group:
        if not re.fullmatch(r"[^\W\d_]\w*", str(name)):
            raise ValueError(f"'{name}' cannot be a name; begin with a letter, and use letters, digits and _")
    return {name: part for name, part in group.items() if part is not None}


# Parts under names of the user's choice. One set to null is left out.
Named = Annotated[dict[str, T], BeforeValidator(_without_nulls), AfterValidator(_Frozen)]


class Record(BaseModel):
    """Immutable data whose field names are its config keys and its keys in `plan.json`.

    A key may be given in another unit of its kind, as `speed_kn: 25` or `speed_mps: 25 kn` for `speed_mps`.
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        data = in_own_units(data, cls.model_fields)
        for key in data if cls.model_config["extra"] == "forbid" else ():
            if key not in cls.model_fields:
                raise ValueError(f"unknown key '{key}'; {suggest(str(key), list(cls.model_fields))}")
        return data

    def __eq__(self, other: object) -> bool:
        """By the fields alone. pydantic first compares cached properties too, and a port's land is slow."""
        if type(other) is not type(self):
            return NotImplemented
        mine, theirs = ([own.__dict__[name] for name in type(self).model_fields] for own in (self, other))
        return mine == theirs and self.model_extra == other.model_extra

    @classmethod
    def parse(cls: type[R], data: object, where: str = "") -> R:
        """Build from plain data, or raise InputError naming each bad key under `where`."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            # A list whose items are bad is reported as too short besides.
            causes = [fault for fault in error.errors() if fault["type"] != "too_short"] or error.errors()
            faults = [_describe(fault, where) for fault in causes[:_MOST_FAULTS_SHOWN]]
            raise InputError("\n".join(faults)) from None

    def replace(self: R, **changes: Any) -> R:
        """A checked copy with some fields changed. A dict given for a part changes only those keys of it."""
        fields = {name: getattr(self, name) for name in type(self).model_fields} | (self.model_extra or {})
        for name, value in self._own_changes(changes).items():
            old = fields.get(name)
            fields[name] = (
                old.replace(**value) if isinstance(old, Record) and isinstance(value, dict) else value
            )
        return self.parse(fields)

    @classmethod
    def _own_changes(cls, changes: Mapping[str, Any]) -> dict[str, Any]:
        try:
            return in_own_units(changes, cls.model_fields)
        except ValueError as error:
            raise InputError(str(error)) from None

    def froude_scaled(self: R, ratio: float) -> R:
        """The record of a similar ship `ratio` times as long. Each key is scaled by its unit."""
        fields = {name: getattr(self, name) for name in type(self).model_fields}
        for key, value in fields.items():
            _, separator, unit = key.rpartition("_")
            if isinstance(value, Record):
                fields[key] = value.froude_scaled(ratio)
            elif isinstance(value, Mapping):
                fields[key] = {name: part.froude_scaled(ratio) for name, part in value.items()}
            elif separator and unit in _FROUDE_POWER and value is not None:
                fields[key] = value * ratio ** _FROUDE_POWER[unit]
        return self.parse(fields)


def in_own_units(data: Mapping[str, Any], keys: Collection[str]) -> dict[str, Any]:
    """`data` with what it gives in other units converted to those of `keys`. Raises ValueError."""
    converted = dict(data)
    for key, value in data.items():
        if key in keys:
            if isinstance(value, str) and (unit := unit_of(key)) and converted[key] is value:
                converted[key] = in_unit(key, value, unit)
        elif own := next((own for own in keys if same_quantity(str(key), own)), None):
            del converted[key]
            if value is None:
                continue
            # Zero is the default of a speed, over which a preset may have been laid.
            if converted.get(own):
                raise ValueError(f"it has both {own} and {key}; set one of them to null")
            converted[own] = in_unit(key, value, unit_of(own) or "")
    return converted


def in_unit(key: str, value: Any, unit: str) -> Any:
    """The value of a key, in the key's unit or in one written after it, as a number of another `unit`.

    What is no number is left for a record to refuse.
    """
    if isinstance(value, list | tuple):
        if not all(map(is_number, value)):
            raise ValueError(f"{key} should be a number, or a plain list of them")
        return [in_unit(key, each, unit) for each in value]
    number, written = split_unit(value) if isinstance(value, str) else (value, "")
    if (factor := conversion(written or unit_of(key) or "", unit)) is None:
        raise ValueError(f"{key} is '{value}'; write a number alone, or with one of {units_like(unit)}")
    try:
        # Rounding gives back the user's own figure from a conversion there and back.
        return value if isinstance(value, bool) else float(f"{float(number) * factor:.14g}")
    except (TypeError, ValueError, OverflowError):
        return value


def suggest(word: str, known: list[str]) -> str:
    """The mend for a mistyped name."""
    by_case = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower(), by_case, n=1)
    return f"did you mean '{by_case[close[0]]}'?" if close else f"choose from {', '.join(known)}"


def _describe(fault: Any, where: str) -> str:
    key = ".".join(str(part) for part in (where, *fault["loc"]) if part != "")
    if fault["type"] == "missing":
        return f"{key} is missing; add it"
    if fault["type"] == "value_error":
        cause = str(fault["ctx"]["error"])
        return f"{key}{'' if cause.startswith('should') else ':'} {cause}" if key else cause
    given = fault["input"]
    if fault["type"] == "float_parsing" and "," in given:
        return f"{key} is '{given}'; write it with a decimal point and no commas"
    rule = _RULES.get(fault["type"], "").format(**fault.get("ctx", {})) or fault["msg"].removeprefix("Input ")
    rule = "should be a finite number" if given != given else rule
    return f"{key or 'the data'} {rule[0].lower()}{rule[1:]}, not {repr(given)[:60]}"
