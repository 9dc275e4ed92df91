"""What a port file says of its depths, and the ship and place that they are read for."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from berthing.readers.obstacles.request import Site
from berthing.readers.tables.keys import TableKeys
from berthing.record import Number, Positive, Record
from berthing.scenario.frame import Origin
from berthing.scenario.port import Area

Sign = Literal["down", "up"]


class Zone(Area):
    depth_m: Number


class PlacedFile(Record):
    file: Path
    crs: str | None = None
    first_axis: Literal["east", "north"] | None = None


class ZoneFile(PlacedFile):
    """`depth_m` is for the polygons that have none of their own."""

    depth_m: Number | None = None
    layer: str | None = None


class SurveyFile(PlacedFile, TableKeys):
    """`datum_m` is the height of the file's zero above chart datum. Holes up to `gap_m` are bridged.

    `variable` is the band or the NetCDF variable that holds the bed.
    """

    positive: Sign | None = None
    unit: str | None = None
    datum_m: Number | None = None
    gap_m: Positive | None = None
    variable: str | None = None


@dataclass(frozen=True)
class DepthRequest:
    """`crs` is the port's own, for files that name none. `datum_matters` where there is a tide or a chart."""

    zones: tuple[Zone | ZoneFile, ...] = ()
    surveys: tuple[SurveyFile, ...] = ()
    soundings: bool = False
    origin: Origin | None = None
    crs: str | None = None
    datum_matters: bool = False


@dataclass
class Reader:
    """A request at its site, whose chart is the window to be read, and what there is to say of it."""

    request: DepthRequest
    site: Site
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
