"""What a reader declares of each quantity that it needs, and the words by which tables speak of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import yaml

from berthing.units import words_of


@cache
def vocabulary() -> dict[str, Any]:
    text = Path(__file__).with_name("vocabulary.yaml").read_text(encoding="utf-8")
    return dict(yaml.load(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)))


def compact(text: str) -> str:
    """`Yaw rate [°/s]` and `yaw_rate_deg_s` are one name."""
    return "".join(words_of(text))


def mentions(text: str, phrases: str) -> bool:
    """Whether a text has one of the vocabulary's `phrases`."""
    words = f"_{'_'.join(words_of(text))}_"
    return any(f"_{phrase}_" in words for phrase in phrases.split())


@dataclass(frozen=True, eq=False)
class Quantity:
    """`key` names it in a user's keys, and `term` in `vocabulary.yaml`, whose names come after `names`.

    Its values are given in `unit`. They are plausible from `low` to `high`, with a median size of at most
    `typical`. `assumed` is the unit where a file gives none. A run of nines from `least_fill` up may stand
    for no value. With `first`, only a heading that is wholly understood counts, and the earliest name
    settles which. With `at_height`, a heading may say how high it was measured. `parse` reads a cell that
    is more than a number.
    """

    key: str
    term: str
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    assumed: str = ""
    typical: float = math.inf
    least_fill: float = 999
    names: str = ""
    short: str = ""
    first: bool = False
    at_height: bool = False
    parse: Callable[[str, str], float] | None = None

    @property
    def stem(self) -> str:
        """The key without its unit, unless a `short` one is given."""
        return self.short or self.key.rpartition("_")[0] or self.key

    @cached_property
    def meanings(self) -> dict[str, dict[str, Any]]:
        """For each compact phrase, what it says in each of its roles. A name gives its rank."""
        own, found = vocabulary().get(self.term, {}), dict[str, dict[str, Any]]()
        for tier, names in enumerate([self.names, *own.get("names", ())]):
            for place, name in enumerate(names.split()):
                found.setdefault(compact(name), {"name": (tier, place if self.first else 0)})
        shared = vocabulary()["winds and waters"] if self.unit and not self.first else {}
        for role, listed in (*vocabulary()["every"].items(), *shared.items(), *own.items()):
            groups = {} if role == "names" else listed if isinstance(listed, dict) else {"": listed}
            for meaning, phrases in groups.items():
                for phrase in phrases.split():
                    found.setdefault(compact(phrase), {})[role.removeprefix("also ")] = meaning
        return found
