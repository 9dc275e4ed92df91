"""Print the Overpass query for a harbour."""

from collections.abc import Callable
from pathlib import Path

from berthing.cli.inputs import own_keys
from berthing.config.compose import Config
from berthing.readers.shapes.vocabulary import overpass_query
from berthing.record import Number, Record


class _Keys(Record):
    box: tuple[Number, Number, Number, Number] | None


def prepare(config: Config) -> Callable[[Path], int]:
    query = overpass_query(own_keys(_Keys, config).box)

    def work(_: Path) -> int:
        print(query)
        return 0

    return work
