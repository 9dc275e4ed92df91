"""One cell's objects in longitude and latitude: from S-57 through GDAL, or from layers converted from it."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import shapely

from berthing.errors import InputError
from berthing.readers.nautical.catalogue import Attributes, number, text
from berthing.readers.nautical.classes import ACRONYMS, NAMED_LAYERS
from berthing.readers.nautical.files import class_named, gather
from berthing.readers.nautical.layers import cell_shapes, layer_names, read_layer
from berthing.readers.nautical.s57 import objects, updated

# These only trace the edges of areas, and have a third of a cell's corners.
_EDGES = ("DEPCNT", "COALNE")
# The usage band of converted layers that do not give theirs.
_HARBOUR_BAND = 5


@dataclass(frozen=True)
class ChartObject:
    acronym: str
    shape: shapely.Geometry | None
    attributes: Attributes


class Cell:
    """Objects are read when asked for, so that a cell far from the port costs little."""

    def __init__(self, name: str, files: list[Path], scratch: Path) -> None:
        self.name, self.native = name, files[0].suffix == ".000"
        self.complaints: list[str] = []
        self._files, self._header = updated(name, files, scratch) if self.native else (files, {})
        files = self._files[:1] if self.native else self._files
        self._layers = [(file, layer) for file in files for layer in layer_names(file, self.complaints)]
        for file, layer in [key for key in self._layers if key[1].upper() == "DSID"]:
            self._layers.remove((file, layer))
            self._header = self._header or next((row for _, row in read_layer(file, layer, [])), {})

    def __str__(self) -> str:
        edition, update, date = (text(self._header, f"DSID_{key}") for key in ("EDTN", "UPDN", "ISDT"))
        if not edition:
            return f"{self.name} (converted layers)"
        return f"{self.name}, edition {edition}, update {update}, issued {date[:4]}-{date[4:6]}-{date[6:]}"

    @property
    def rank(self) -> tuple[float, ...]:
        """Greatest for the cell to be believed: by usage band, then scale, then date."""
        band, scale, date = (number(self._header, key) for key in ("DSID_INTU", "DSPM_CSCL", "DSID_ISDT"))
        return band or _HARBOUR_BAND, -(scale or 0), date or 0

    @cached_property
    def coverage(self) -> shapely.Geometry:
        limits = [one for key in self._layers if class_named(key[1]) == "M_COVR" for one in self._layer(*key)]
        covered = [one for one in limits or self.features("M_COVR") if number(one.attributes, "CATCOV") == 1]
        areas = [one.shape for one in covered or self.features("DEPARE", "DRGARE", "LNDARE", "UNSARE")]
        return shapely.union_all([shapely.make_valid(area) for area in areas if area and area.area])

    @cached_property
    def objects(self) -> list[ChartObject]:
        """One of a class that is not known has its code for an acronym, or failing that its layer's name."""
        if not self.native:
            return [one for key in self._layers for one in self._layer(*key)]
        layers = [layer for _, layer in self._layers if layer not in _EDGES]
        shapes = cell_shapes(self._files[0], layers, self.complaints) if layers else {}
        return [
            ChartObject(_acronym(attributes), shapes.get(record), attributes)
            for record, attributes in objects(self._files, self._header).items()
        ]

    def features(self, *acronyms: str) -> list[ChartObject]:
        return [one for one in self.objects if one.acronym in acronyms]

    def others(self) -> list[ChartObject]:
        """The objects that are never used: the harmless, and those that give no class."""
        return [one for one in self.objects if one.acronym not in NAMED_LAYERS and not one.acronym.isdigit()]

    def _layer(self, file: Path, layer: str) -> list[ChartObject]:
        """A converted layer that is named for no class may still give each object's class as OBJL."""
        named = class_named(layer)
        return [
            ChartObject(named or _acronym(attributes) or layer, shape, attributes)
            for shape, attributes in read_layer(file, layer, self.complaints)
        ]


@contextmanager
def open_cells(paths: list[Path]) -> Iterator[list[Cell]]:
    with tempfile.TemporaryDirectory() as scratch:
        cells = [Cell(name, files, Path(scratch)) for name, files in gather(paths, Path(scratch))]
        if not any(cell.coverage.area for cell in cells):
            raise InputError(f"{paths[0]} holds no cell and no depth areas with DRVAL1; name a .000 file")
        yield cells


def _acronym(attributes: Attributes) -> str:
    code = number(attributes, "OBJL")
    return "" if code is None else ACRONYMS.get(int(code), f"{code:.0f}")
