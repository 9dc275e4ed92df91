"""A file's currents, or zones, on the one regular grid that a plan stores."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy
import shapely

from berthing.errors import InputError
from berthing.readers.currents.interpolation import Lattice, from_bearing
from berthing.readers.currents.request import Request
from berthing.record import Bearing, NonNegative, Positive
from berthing.scenario.current import FASTEST_MPS, Current, CurrentField
from berthing.scenario.frame import Origin, position
from berthing.scenario.port import Area
from berthing.scenario.ship import Ship
from berthing.units import Array, metres

# They keep a field under a megabyte of plan.json.
_MOST_NODES = 160_000
# A grid that is not the file's own has this many steps to a cell, a zone's blend or a ship's length.
_STEPS = 8
# The hull feels the current at three stations, and cells over this many ship lengths hide what it would meet.
_COARSE_L = 2.0
# Resampled velocities are kept to the millimetre a second, and a table's own to their last figure.
_DECIMALS, _OWN_DECIMALS = 3, 12


class Reach(NamedTuple):
    """The water for which a current is wanted, any route through it, and the current that it has so far."""

    origin: Origin | None
    water: shapely.Geometry
    route: Array
    ship: Ship
    current: Current

    @property
    def window(self) -> Array:
        return np.reshape(self.water.bounds, (2, 2))


class CurrentZone(Area):
    """Water with a current of its own, which gives way to the one round it over `blend_m` outside it."""

    speed_mps: NonNegative
    toward_deg: Bearing | None = None
    blend_m: Positive

    @property
    def velocity(self) -> Array:
        if self.speed_mps and self.toward_deg is None:
            raise InputError("current.zones: a zone has a speed and no direction; add toward_deg")
        return from_bearing(np.array(self.speed_mps), np.array(self.toward_deg or 0.0))


def file_field(request: Request, reach: Reach) -> CurrentField:
    """A table in metres keeps its own nodes if it can. Anything else is sampled over the port's water."""
    from berthing.readers.currents.reading import read_currents  # Most runs have no file.

    source, length, name = read_currents(request), reach.ship.length_m, request.path.name
    cells = source.at(reach.route)[1]
    cells = cells[np.isfinite(cells)]
    if cells.max(initial=0) > _COARSE_L * length:
        request.warnings.append(
            f"its cells are {metres(cells.max())} across on the route, much longer than the ship"
            f" ({metres(length)}), so they are too coarse to show the shear and the slack water by a berth"
        )
    axes, decimals = None, _OWN_DECIMALS
    if isinstance(source, Lattice) and source.axes.local:
        axes = _own_axes(source.y, source.x)
    if axes is None:
        finest = cells.min(initial=length)
        axes, decimals = _axes(request.window, (0.0, 0.0), np.full(2, finest / _STEPS)), _DECIMALS
        if len(cells) and (step := axes[0][1] - axes[0][0]) > finest:
            request.warnings.append(
                f"the port is so large that the field is kept at steps of {metres(step)}, which loses detail;"
                " set a smaller port.chart"
            )
    nodes = _nodes(axes)
    velocities = source.at(nodes.reshape(-1, 2))[0].reshape(nodes.shape).round(decimals)
    speeds = np.linalg.norm(velocities, axis=-1)
    if not (covered := np.isfinite(speeds)).any():
        spot = reach.route[0] if len(reach.route) else reach.window.mean(axis=0)
        raise InputError(
            f"{name} does not cover the water of this port, at {position(reach.origin, spot)};"
            " give a file that does, or check the order of its coordinates and current.crs"
        )
    if (top := speeds[covered].max()) > FASTEST_MPS:
        raise InputError(
            f"{name} has a current of {top:.4g} m/s, and the limit is {FASTEST_MPS:g}; check its unit, and"
            " leave empty what stands for no value"
        )
    if not covered.all():
        # The ship's ends reach over the edge of what is known, and a jump there would stall a search.
        steps = [axis[1] - axis[0] for axis in axes]
        nearest = scipy.ndimage.distance_transform_edt(~covered, steps, False, return_indices=True)
        velocities = velocities[tuple(nearest)]
    return CurrentField.of(name, axes[0], axes[1], velocities, covered)


def zoned_field(
    around: Current, zones: Sequence[CurrentZone], reach: Reach, warnings: list[str]
) -> CurrentField:
    """Each zone is laid over those before it. The grid divides the file's, and so keeps its values."""
    window, field = reach.window, around.field
    wanted = min(*(zone.blend_m for zone in zones), reach.ship.length_m) / _STEPS
    steps = np.array([field.north_step_m, field.east_step_m] if field else [wanted, wanted])
    axes = _axes(
        window, (field.north_m, field.east_m) if field else (0.0, 0.0), steps / np.ceil(steps / wanted)
    )
    nodes, step = _nodes(axes), max(axis[1] - axis[0] for axis in axes)
    velocities, covered, places = around.velocity(nodes), around.covers(nodes), shapely.points(nodes)
    for i, zone in enumerate(zones):
        share = (1 - shapely.distance(zone.shape, places) / zone.blend_m).clip(min=0)
        velocities += share[..., None] * (zone.velocity - velocities)
        covered |= share > 0
        label = f"current.zones.{i}" + f" ({zone.name})" * bool(zone.name)
        if not zone.shape.intersects(reach.water):
            warnings.append(
                f"{label} lies outside the port's water; check its corners, which are (north, east)"
            )
        elif step > zone.blend_m:
            warnings.append(
                f"{label} is blended over {metres(step)}, the least that this port's grid can hold"
            )
    source = f"{field.source} and zones" if field else "zones"
    return CurrentField.of(source, axes[0], axes[1], velocities.round(2 * _DECIMALS), covered)


def _nodes(axes: list[Array]) -> Array:
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)


def _axes(window: Array, anchor: tuple[float, float], steps: Array) -> list[Array]:
    """Over the window and through `anchor`, at whole multiples of the steps if they are too fine."""
    steps = steps * math.ceil(math.sqrt(np.prod(np.ptp(window, axis=0) / steps) / _MOST_NODES))
    low, high = (window - anchor) / steps
    return [anchor[i] + steps[i] * np.arange(math.floor(low[i]), math.ceil(high[i]) + 1) for i in (0, 1)]


def _own_axes(*given: Array) -> list[Array] | None:
    """Even axes through all of a lattice's nodes, if there are such of a size that can be stored."""
    axes = []
    for axis in given:
        least, span = np.diff(axis).min(), np.ptp(axis)
        for count in (round(parts * span / least) for parts in range(1, 11)):
            places = (axis - axis[0]) * count / span
            # Coordinates may have been rounded for printing.
            if count < _MOST_NODES and np.abs(places - np.rint(places)).max() < 1e-3:
                axes.append(np.linspace(axis[0], axis[-1], count + 1))
                break
    return axes if len(axes) == 2 and len(axes[0]) * len(axes[1]) <= _MOST_NODES else None
