"""The wind and the current on a chart."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.transforms import ScaledTranslation

from berthing.output.figures.style import INK
from berthing.scenario.current import Current
from berthing.scenario.nautical import UNSAFE, NauticalChart
from berthing.scenario.port import Obstacle
from berthing.scenario.scenario import Scenario
from berthing.units import KNOT, Array

CURRENT = "#2A8C8C"
_ARROWS_ACROSS = 26
# In inches: the box for the arrow and the words of the wind or a uniform current.
_WIDTH, _HEIGHT = 0.72, 1.0


class Flow(NamedTuple):
    name: str
    speed_mps: float
    toward_deg: float


def uniform_flows(scenario: Scenario) -> list[Flow]:
    """The wind and the current, where they are the same everywhere and not nil."""
    wind, current = scenario.wind, scenario.current
    north, east = (0.0, 0.0) if current.varies else current.velocity(scenario.port.berth.point)
    flows = (
        Flow("wind", wind.speed_mps, wind.from_deg + 180),
        Flow("current", math.hypot(north, east), math.degrees(math.atan2(east, north))),
    )
    return [flow for flow in flows if flow.speed_mps]


def dry_land(obstacles: Sequence[Obstacle], chart: NauticalChart | None) -> list[shapely.Geometry]:
    """The current runs over water that is too shallow as well."""
    land = [one.shape for one in obstacles if one.name != UNSAFE]
    return land + [one.shape for one in (chart.of_kind("land") if chart else ())]


def current_lattice(
    current: Current, land: list[shapely.Geometry], view: shapely.Polygon, across: int
) -> tuple[Array, Array, float]:
    """Points [row, column], the current at each, and their spacing. It is NaN ashore and where unknown."""
    south, west, north, east = view.bounds
    step = max(north - south, east - west) / across
    axes = (np.arange(low + step / 2, high, step) for low, high in ((south, north), (west, east)))
    points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    shown = current.covers(points)
    ashore = shapely.STRtree(shapely.points(points).ravel()).query(np.array(land, object), "contains")[1]
    shown.flat[ashore] = False
    return points, np.where(shown[..., None], current.velocity(points), np.nan), step


def draw_current(axes: Axes, current: Current, land: list[shapely.Geometry], view: shapely.Polygon) -> None:
    """A current as arrows whose lengths go with its speed."""
    points, velocities, step = current_lattice(current, land, view, _ARROWS_ACROSS)
    speeds = np.nan_to_num(np.linalg.norm(velocities, axis=-1))
    if not (fastest := speeds.max(initial=0)):
        return
    lengths: dict[str, Any] = {
        "angles": "xy",
        "scale_units": "xy",
        "scale": fastest / (0.85 * step),
        "pivot": "middle",
    }
    look: dict[str, Any] = {
        "color": CURRENT,
        "alpha": 0.7,
        "units": "inches",
        "width": 0.011,
        "headwidth": 4.5,
        "zorder": 1.6,
    }
    axes.quiver(*points[speeds > 0].T[::-1], *velocities[speeds > 0].T[::-1], **lengths, **look)
    label = f"current, longest arrow {fastest:.2g} m/s ({fastest / KNOT:.2g} kn)"
    axes.plot([], [], marker=">", markersize=3, linewidth=0.8, color=CURRENT, label=label)


def draw_flows(axes: Axes, scenario: Scenario, busy: Array) -> None:
    """Arrows that fly with the wind and run with a uniform current, in the corner furthest from `busy`."""
    top, right = max(((1, 0), (1, 1), (0, 0), (0, 1)), key=lambda corner: np.hypot(*(busy - corner).T).min())
    inches = axes.figure.dpi_scale_trans + ScaledTranslation(right, top, axes.transAxes)  # type: ignore[arg-type]
    placed: dict[str, Any] = {"transform": inches, "zorder": 5}
    for i, (name, speed, toward) in enumerate(uniform_flows(scenario)):
        x, foot = (1 - 2 * right) * (0.08 + (i + 0.5) * _WIDTH), -0.08 - _HEIGHT if top else 0.08
        half = 0.28 * np.array([math.sin(math.radians(toward)), math.cos(math.radians(toward))])
        tail, head = np.array([x, foot + 0.68]) + np.outer([-1, 1], half)
        axes.add_artist(Rectangle((x - _WIDTH / 2, foot), _WIDTH, _HEIGHT, facecolor="#FFFFFFCC", **placed))
        axes.add_artist(
            FancyArrowPatch(tail, head, arrowstyle="-|>", mutation_scale=10, color=INK, lw=1.5, **placed)
        )
        axes.text(x, foot + 0.06, f"{name}\n{speed:.4g} m/s", ha="center", size=7.5, **placed)
