"""IHO S-111 surface currents in HDF5: a speed in knots, and the true direction towards which it flows."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np

from berthing.errors import InputError
from berthing.readers.currents.interpolation import Interpolant, Lattice, from_bearing, near_nodes, scattered
from berthing.readers.currents.request import Axes, Request, chosen_time
from berthing.readers.gridded.s100 import grid_of, members, system_of
from berthing.readers.tables.times import in_utc
from berthing.units import KNOT, size_of

FEATURE = "SurfaceCurrent"
_SPEED, _DIRECTION = "surfaceCurrentSpeed", "surfaceCurrentDirection"
# Values of dataCodingFormat.
_REGULAR, _IRREGULAR = 2, 3


def _text(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def read_s111(file: Any, request: Request) -> Interpolant:
    """From an open `h5py.File`."""
    feature, name = file[FEATURE], request.path.name
    coding = int(feature.attrs["dataCodingFormat"])
    instances = members(feature, f"{FEATURE}.")
    if coding not in (_REGULAR, _IRREGULAR):
        raise InputError(
            f"{name} is S-111 for stations or drifters (dataCodingFormat {coding}), which cover no water;"
            " use a gridded product, or set current.speed_mps and current.toward_deg"
        )
    if len(instances) != 1:
        raise InputError(f"{name} holds {len(instances)} grids; give an S-111 file with just the port's")
    instance, attributes = instances[0], instances[0].attrs
    groups = members(instance, "Group_")
    values = groups[chosen_time(request, _times(instance, groups, request))]["values"]
    axes, unit = Axes(request, system_of(file.attrs)), _unit(file, name)
    request.notes.append("its surface current is taken for the whole draught")

    def velocities(records: Any) -> Any:
        speed, direction = records[_SPEED].astype(float), records[_DIRECTION].astype(float)
        known = (speed == 0) | ((speed > 0) & (direction >= 0))
        return from_bearing(np.where(known, unit * speed, np.nan), direction)

    if coding == _IRREGULAR:
        places = instance["Positioning/geometryValues"][...].ravel()
        by_name = {key.lower(): places[key].astype(float) for key in places.dtype.names}
        points = axes.to_port(by_name["longitude"], by_name["latitude"])
        return scattered(request, points, velocities(values[...].ravel()))
    counts = (attributes[f"numPoints{way}"] for way in ("Longitudinal", "Latitudinal"))
    x, y = (first + step * np.arange(n) for first, step, n in zip(*grid_of(attributes), counts, strict=True))
    scan = _text(feature.attrs.get("sequencingRule.scanDirection", "")).lower()
    if values.shape != (len(y), len(x)) or "-" in scan:
        raise InputError(f"{name} does not hold its grid in rows from the south-west; export it again")
    (columns, x), (rows, y) = near_nodes(request, axes, x, y)
    return Lattice(axes, x, y, velocities(values[...][rows][:, columns]))


def _unit(file: Any, name: str) -> float:
    """The standard says knots, and a file repeats it."""
    for row in file.get(f"Group_F/{FEATURE}", ()):
        if _text(row["code"]) == _SPEED and "uom.name" in row.dtype.names:
            if not (unit := size_of(_text(row["uom.name"]), "mps")):
                raise InputError(f"{name} gives speeds in '{_text(row['uom.name'])}'; export it in knots")
            return unit
    return KNOT


def _times(instance: Any, groups: list[Any], request: Request) -> list[str]:
    """Each group's own time. Where those repeat, they are counted on from the first record's."""
    times = [in_utc(_text(group.attrs.get("timePoint", ""))) for group in groups]
    if all(times) and len(set(times)) == len(times):
        return times
    first = datetime.fromisoformat(in_utc(_text(instance.attrs["dateTimeOfFirstRecord"])))
    interval = timedelta(seconds=int(instance.attrs.get("timeRecordInterval", 0)))
    request.warnings.append(
        "its records do not each have a time of their own, so the times were counted from"
        " dateTimeOfFirstRecord; check that the state of the tide is the one meant"
    )
    return [(first + i * interval).isoformat() for i in range(len(groups))]
