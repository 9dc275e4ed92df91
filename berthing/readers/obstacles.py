"""A port's obstacles from a geographic file."""

from collections import Counter
from pathlib import Path

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.features import LOCAL, MOST_CORNERS, Layer
from berthing.readers.formats import read_file
from berthing.readers.projection import REACH_KM, Projection
from berthing.readers.survey import Survey, obstacles_of, parts, widened
from berthing.record import suggest
from berthing.scenario.frame import Origin
from berthing.scenario.port import Obstacle


def read_obstacles(
    paths: list[Path],
    origin: Origin | None,
    *,
    line_width_m: float,
    point_width_m: float,
    crs: str | None = None,
    layer: str | None = None,
    encoding: str | None = None,
) -> Survey:
    path = paths[0]
    layers = _chosen([one for file in paths for one in read_file(file, encoding)], layer, path)
    if sum(one.corners for one in layers) > MOST_CORNERS:
        raise InputError(
            f"{path} has over {MOST_CORNERS:,} corners; clip it to the port, or pick one port.layer"
        )
    obstacles: list[Obstacle] = []
    notes: Counter[str] = Counter()
    chart = None
    for one in layers:
        projection = Projection(one, origin, crs)
        notes.update({f"{kind} skipped": count for kind, count in one.skipped.items() if count})
        for feature in one.features:
            for shape in parts(feature.geometry):
                near = projection.to_local(shape)
                notes[f"shapes over {REACH_KM} km away left out"] += not near
                notes["outlines that touch or cross themselves filled"] += not shape.is_valid
                for part in near:
                    if not part.area:
                        kind, default = ("line", line_width_m) if part.length else ("point", point_width_m)
                        how = (
                            "by their own width_m"
                            if feature.width_m
                            else f"to {default:g} m, as set by port.{kind}_width_m"
                        )
                        notes[f"{kind}s widened {how}"] += 1
                        part = widened(part, feature.width_m or default)
                    obstacles += obstacles_of(feature.name, part)
        if one.bbox:
            chart = projection.chart(one.bbox)
            notes["bbox too large or too thin for a chart ignored"] += chart is None
    if not obstacles:
        raise InputError(_why_empty(path, layers, origin, crs))
    return Survey(
        tuple(obstacles),
        chart,
        tuple(f"{path.name}: {note} ({count})" for note, count in notes.items() if count),
    )


def _chosen(layers: list[Layer], name: str | None, path: Path) -> list[Layer]:
    chosen = [layer for layer in layers if name is None or layer.source.lower() == name.lower()]
    if name is not None and not chosen:
        raise InputError(f"{path} has no layer '{name}'; {suggest(name, [layer.source for layer in layers])}")
    return chosen


def _why_empty(path: Path, layers: list[Layer], origin: Origin | None, crs: str | None) -> str:
    layer = next((layer for layer in layers if layer.features), None)
    if layer is None or origin is None or layer.crs == LOCAL:
        skipped = ", ".join(
            f"{kind}: {count}" for one in layers for kind, count in one.skipped.items() if count
        )
        return (
            f"{path} holds no polygon, line or point{f' (only {skipped})' if skipped else ''}; draw the quays"
            " as polygons"
        )
    corners = shapely.get_coordinates([feature.geometry for feature in layer.features])
    lon, lat = np.median(Projection(layer, origin, crs).lon_lat(corners), axis=0)
    swapped = max(abs(lon - origin.lat), abs(lat - origin.lon)) < 1
    mend = (
        "latitude and longitude are swapped in the file or in the port"
        if swapped
        else "check the berth's position and port.crs"
    )
    return (
        f"{path} has its land near lat {lat:.4f}, lon {lon:.4f}, far from the port at lat {origin.lat:.4f},"
        f" lon {origin.lon:.4f}; {mend}"
    )
