"""Print the Overpass query for a harbour."""

from berthing.cli.inputs import Invocation
from berthing.readers.shapes.vocabulary import overpass_query
from berthing.record import Number, Record


class _Keys(Record):
    box: tuple[Number, Number, Number, Number] | None


def run(call: Invocation) -> int:
    print(overpass_query(call.keys(_Keys).box))
    return 0
