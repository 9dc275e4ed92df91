"""A chart's named berths."""

from collections import Counter
from collections.abc import Iterator

import shapely

from berthing.errors import InputError
from berthing.readers.nautical.catalogue import text
from berthing.readers.nautical.cells import Cell
from berthing.readers.nautical.overlay import to_local
from berthing.record import suggest
from berthing.scenario.frame import Origin
from berthing.scenario.nautical import NamedBerth


def named_shapes(
    shared: list[tuple[Cell, shapely.Geometry]], origin: Origin, *acronyms: str
) -> Iterator[tuple[str, shapely.Geometry]]:
    for cell, share in shared:
        for one in cell.features(*acronyms):
            name = text(one.attributes, "OBJNAM") or text(one.attributes, "NOBJNM")
            if name and one.shape and (shape := to_local(one.shape, origin) & share):
                yield name, shape


def named_berths(shared: list[tuple[Cell, shapely.Geometry]], origin: Origin) -> tuple[NamedBerth, ...]:
    """In order of name. Those that share one are numbered from west to east, as in `Pier 1/2`."""
    found = []
    for name, shape in named_shapes(shared, origin, "BERTHS"):
        middle = (
            shape.interpolate(0.5, normalized=True) if shape.geom_type == "LineString" else shape.centroid
        )
        found.append((name, *origin.to_lonlat(middle.coords[0]).round(7).tolist()))
    total, seen = Counter(name.lower() for name, _, _ in found), Counter[str]()
    berths = []
    for name, lon, lat in sorted(found, key=lambda berth: (berth[0].lower(), berth[1])):
        seen[name.lower()] += 1
        label = f"{name}/{seen[name.lower()]}" if total[name.lower()] > 1 else name
        berths.append(NamedBerth(name=label, lat=lat, lon=lon))
    return tuple(berths)


def pick(berths: tuple[NamedBerth, ...], name: str | None) -> NamedBerth:
    position = "give port.berth as {lat: ..., lon: ..., heading_deg: ...}"
    if not berths:
        raise InputError(
            f"port.berth {'is a name' if name else 'is missing'}, and the chart names no berths; {position}"
        )
    if name is None:
        raise InputError(
            f"port.berth is missing; {position}, or name one of: {', '.join(one.name for one in berths)}"
        )
    wanted = " ".join(name.lower().split())
    found = [one for one in berths if wanted in (one.name.lower(), one.name.lower().rpartition("/")[0])]
    if not found:
        raise InputError(
            f"port.berth: the chart has no berth '{name}'; {suggest(name, [one.name for one in berths])}"
        )
    if len(found) > 1:
        raise InputError(
            f"port.berth: {len(found)} berths are named '{name}'; choose from {', '.join(map(str, found))}"
        )
    return found[0]
