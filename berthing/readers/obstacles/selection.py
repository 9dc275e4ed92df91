"""The shapes of a port's files, in metres, each with what it stands for."""

import contextlib
import math
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np
import shapely

from berthing.errors import InputError
from berthing.readers.obstacles.notices import Notice
from berthing.readers.obstacles.placement import (
    NEIGHBOURING,
    PlacedLayer,
    check_placement,
    misplaced_message,
    projection_of,
)
from berthing.readers.obstacles.request import ObstacleFile, Site
from berthing.readers.obstacles.survey import Mark
from berthing.readers.shapes.features import MOST_CORNERS, Feature, Layer, parts
from berthing.readers.shapes.osm import MEND_EXTRACT, PARTIAL
from berthing.readers.shapes.other_data import refuse_soundings
from berthing.readers.shapes.projection import REACH_KM, MisplacedError, Projection
from berthing.readers.shapes.reading import read_file
from berthing.readers.shapes.tags import clearance_m, length_m, matches, meaning, osm_id
from berthing.readers.shapes.vocabulary import Meaning
from berthing.record import suggest
from berthing.scenario.frame import Origin
from berthing.scenario.port import Chart

_MOST_WARNINGS, _MOST_TAGS = 8, 5
_NOT_KEPT = "not named by port.keep"
_SKIPPED = ("no obstacle", "overhead", "notice")

Files = list[tuple[ObstacleFile, list[Layer]]]


def read_files(sources: Sequence[ObstacleFile]) -> Files:
    files = [
        (one, read_file(one.file, one.encoding, one.group_by, one.shapes, bool(one.crs))) for one in sources
    ]
    _check_names(files)
    return files


@dataclass(frozen=True)
class Shape:
    """One valid point, line or polygon. `width_m` is its own, if it has one.

    `tag` gave it its meaning. `doubt` is the warning that is due if the shape is used.
    """

    name: str
    geometry: shapely.Geometry
    meaning: Meaning
    width_m: float | None
    from_osm: bool
    source: ObstacleFile
    tag: str = ""
    doubt: str = ""


@dataclass
class Selection:
    """What was taken from the files, and an account of the rest. `counts` is by file and by kind."""

    origin: Origin | None
    site: Site
    shapes: list[Shape] = field(default_factory=list)
    charts: list[Chart] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    noticed: list[tuple[Notice, shapely.Geometry]] = field(default_factory=list)
    counts: Counter[tuple[str, str]] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def read(self, files: Files) -> None:
        sources = [source for source, _ in files]
        for source, layers in files:
            if source.drop and not source.drop.keys() & _keys(layers):
                self.notes.append(f"{source.file.name} has none of the properties that port.drop names")
        chosen = [(source, layers, chosen_layers(layers, source, len(files))) for source, layers in files]
        if sum(layer.corners for *_, layers in chosen for layer in layers) > MOST_CORNERS:
            raise InputError(
                f"{_listed(sources)} has over {MOST_CORNERS:,} corners; clip it to the port, or pick some"
                " port.layer"
            )
        placed = []
        for source, layers, taken in chosen:
            self.warn(source.file.name, [warning for layer in layers for warning in layer.file_warnings])
            for layer in taken:
                whose = f" in {source.file.name}" if len(files) > 1 else ""
                placed += self._take(layer, source, f" in layer {layer.source}" if len(layers) > 1 else whose)
                self._account(layer, source)
            self._leave([layer for layer in layers if not any(layer is one for one in taken)], source)
        if not placed:
            raise InputError(self._why_empty(sources))
        notes, warnings = check_placement(placed, self.origin, self.site)
        self.notes += notes
        self.warnings += warnings

    def _take(self, layer: Layer, source: ObstacleFile, where: str) -> list[PlacedLayer]:
        """Take a layer's shapes, whose names get `where` added. A layer that has none is not placed."""
        if not layer.features:
            return []
        if not (source.keep or source.group_by):
            refuse_soundings(layer)
        projection, file = projection_of(layer, source, self.origin, self.site), source.file.name
        wanted, skipped = [], []
        for feature, shape, kind, tag in _sorted(layer, source, self.site):
            if kind not in _SKIPPED:
                wanted.append((feature, shape, kind, tag))
                continue
            self.counts[file, f"features {tag} skipped"] += 1
            name = feature.name + where
            skipped.append((Mark("skipped", name, shape), _notice(feature, name, kind, tag)))
        taken: list[Shape] = []
        try:
            moved = projection.all_to_local([shape for _, shape, *_ in wanted])
            for (feature, shape, kind, tag), near in zip(wanted, moved, strict=True):
                self.counts[file, f"shapes over {REACH_KM} km away left out"] += not near
                self.counts[file, "outlines that touch or cross themselves filled"] += not shape.is_valid
                name, from_osm = feature.name + where, osm_id(feature.properties) is not None
                width, doubt = _width(feature, layer, kind == "structure" or from_osm, shape)
                if PARTIAL in feature.properties:
                    doubt = f"only part of {feature.name} is in the file; {MEND_EXTRACT}"
                taken += [Shape(name, part, kind, width, from_osm, source, tag, doubt) for part in near]
            if layer.bbox:
                chart = projection.chart(layer.bbox)
                self.counts[file, "bbox too large or too thin for a chart ignored"] += chart is None
                self.charts += [chart] if chart else []
        except MisplacedError as error:
            raise InputError(misplaced_message(error, layer, source, self.origin, self.site)) from None
        self.shapes += taken
        self._mark(projection, skipped)
        gap = shapely.distance([shape.geometry for shape in taken], self.site.track).min(initial=math.inf)
        return [PlacedLayer(gap, layer, source, projection)] if wanted else []

    def _mark(self, projection: Projection, skipped: list[tuple[Mark, Notice | None]]) -> None:
        """Keep what was skipped, in metres. An unchosen area that holds the berth or entrance is water."""
        site, ends = self.site, self.site.ends
        with contextlib.suppress(MisplacedError):
            shapes = (
                projection.roughly([mark.geometry for mark, _ in skipped])
                if skipped
                else np.array([], object)
            )
            near = shapely.dwithin(shapes, site.track, NEIGHBOURING * site.near_m)
            for (mark, notice), shape in compress(zip(skipped, shapes, strict=True), near):
                self.marks.append(replace(mark, geometry=shape))
                if notice and not (notice.unchosen and shape.area and shape.intersects(ends)):
                    self.noticed.append((notice, shape))

    def _leave(self, layers: list[Layer], source: ObstacleFile) -> None:
        if layers:
            names = textwrap.shorten(", ".join(layer.source for layer in layers), 200, placeholder=" …")
            self.notes.append(f"{source.file.name}: layers left unread ({len(layers)}): {names}")
        for layer in layers:
            notice = Notice(
                "notice", f"a shape of {layer.label} (if that is land, add it to port.layer)", unchosen=True
            )
            with contextlib.suppress(InputError):
                projection = Projection(layer, self.origin, source.crs, source.first_axis == "north")
                marks = [
                    Mark("skipped", one.name, part) for one in layer.features for part in parts(one.geometry)
                ]
                self._mark(projection, [(mark, notice) for mark in marks])

    def _account(self, layer: Layer, source: ObstacleFile) -> None:
        self.counts.update({(source.file.name, f"{kind} skipped"): n for kind, n in layer.skipped.items()})
        self.notes += [f"{layer.label}: {note}" for note in layer.notes]
        self.warn(layer.label, layer.warnings)

    def warn(self, label: str, warnings: list[str]) -> None:
        self.warnings += [f"{label}: {warning}" for warning in warnings[:_MOST_WARNINGS]]
        if (more := len(warnings) - _MOST_WARNINGS) > 0:
            self.warnings.append(f"{label}: {more} more warnings like these")

    def counted(self) -> list[str]:
        """`counts` as notes. A town's map has dozens of tags that are skipped, and they share one."""
        notes, tagged = [], defaultdict[str, Counter[str]](Counter)
        for (file, kind), count in (+self.counts).items():
            if kind.startswith("features tagged ") and "=" in kind:
                tagged[file][kind.removeprefix("features tagged ").removesuffix(" skipped")] = count
            else:
                notes.append(f"{file}: {kind} ({count})")
        for file, tags in tagged.items():
            listed = ", ".join(tag for tag, _ in tags.most_common(_MOST_TAGS))
            more = f" and in {len(tags) - _MOST_TAGS} other ways" * (len(tags) > _MOST_TAGS)
            notes.append(f"{file}: features tagged {listed}{more} skipped ({tags.total()})")
        return notes

    def _why_empty(self, sources: Sequence[ObstacleFile]) -> str:
        kinds = [f"{kind.removesuffix(' skipped')}: {n}" for (_, kind), n in self.counts.items() if n]
        only = f" (only {', '.join(kinds)})" if kinds else ""
        mend = (
            "name the land with port.keep"
            if " tagged " in only or "port." in only
            else "draw the quays as polygons"
        )
        return f"{_listed(sources)} holds no polygon, line or point to read as land{only}; {mend}"


def _listed(sources: Sequence[ObstacleFile]) -> str:
    return " with ".join(str(source.file) for source in sources)


def _keys(layers: list[Layer]) -> set[str]:
    return {key for layer in layers for feature in layer.features for key in feature.properties}


def _check_names(files: Files) -> None:
    """Each layer and property that the user names must be in one of the files that it is named for."""
    for name in {name for source, _ in files for name in source.layer}:
        meant = [(source, layers) for source, layers in files if name in source.layer]
        known = [layer.source for _, layers in meant for layer in layers]
        if name.lower() not in map(str.lower, known):
            raise InputError(
                f"{_listed([source for source, _ in meant])} has no layer '{name}'; {suggest(name, known)}"
            )
    for source, layers in files:
        if source.keep and not source.keep.keys() & (keys := _keys(layers)):
            mend = suggest(next(iter(source.keep)), sorted(keys)[:50]) if keys else "it has none at all"
            raise InputError(f"{source.file.name} has none of the properties that port.keep names; {mend}")


def chosen_layers(layers: list[Layer], source: ObstacleFile, files: int) -> list[Layer]:
    """The layers that `port.layer` names. Among several files, one that has a single layer is read whole."""
    if not source.layer or (files > 1 and len(layers) == 1):
        return layers
    return [layer for layer in layers if layer.source.lower() in map(str.lower, source.layer)]


def _sorted(
    layer: Layer, source: ObstacleFile, site: Site
) -> Iterator[tuple[Feature, shapely.Geometry, Meaning, str]]:
    """Each single shape with its meaning, and the reason for that."""
    for feature in layer.features:
        for shape in parts(feature.geometry):
            kind, tag = meaning(feature.properties, shape)
            height = clearance_m(feature.properties) if kind == "overhead" else None
            if source.drop and matches(feature.properties, source.drop):
                yield feature, shape, "no obstacle", "named by port.drop"
            elif source.keep and not matches(feature.properties, source.keep):
                harmless = kind in ("no obstacle", "water") or (kind == "plain" and not shape.length)
                yield feature, shape, "no obstacle" if harmless else "notice", _NOT_KEPT
            elif kind in _SKIPPED and (source.keep or (height or math.inf) < (site.air_draft_m or 0)):
                yield feature, shape, "structure", tag
            else:
                yield feature, shape, kind, f"tagged {tag}" if kind in _SKIPPED else tag


def _notice(feature: Feature, name: str, kind: Meaning, tag: str) -> Notice | None:
    if kind != "overhead":
        return Notice("notice", f"{name} ({tag})", unchosen=tag == _NOT_KEPT) if kind == "notice" else None
    height = clearance_m(feature.properties)
    told = "unknown clearance" if height is None else f"{height:.3g} m clearance"
    return Notice("overhead", f"{name} ({tag}) of {told}", height, deck="bridge" in tag)


def _width(feature: Feature, layer: Layer, tagged: bool, shape: shapely.Geometry) -> tuple[float | None, str]:
    """The feature's `width_m`, or if it is `tagged` its `width`; and a warning if that cannot be read."""
    own = feature.properties
    if isinstance(shape, shapely.Polygon):
        return None, ""
    if text := str(own.get("width_m", "")).strip():
        if width := length_m(text):
            return width, ""
        raise InputError(
            f"{layer.label}: width_m of '{feature.name}' is '{text[:40]}'; give a number of metres above 0"
        )
    if not tagged or (text := own.get("width", own.get("est_width"))) is None:
        return None, ""
    if (stated := length_m(text)) is not None:
        return max(stated, 0.1), ""
    key = "line_width_m" if shape.length else "point_width_m"
    return (
        None,
        f"the width '{str(text)[:40]}' of {feature.name} is not understood, so port.{key} stands for it",
    )
