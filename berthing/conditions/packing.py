"""Shores, ships and water as the figures and tables that compiled margins read."""

from dataclasses import asdict, replace
from functools import lru_cache

import numpy as np
import shapely

from berthing.conditions.condition import Sampling
from berthing.kernels.shore import FIRST, LAST, SKIP
from berthing.physics.current import GRID_FIELDS
from berthing.scenario.domain import Domain
from berthing.scenario.edges import area_edges
from berthing.scenario.scenario import Scenario
from berthing.simulation.model import scenario_model
from berthing.units import Array

# Searches see the shore thinned by up to this many ship lengths, and keep that much further off it.
THINNING_L = 2e-4
_LEAF_EDGES = 4


def domain(scenario: Scenario, own: Domain, sampling: Sampling) -> tuple[dict[str, float], Array]:
    """The figures that `kernels.outline` reads, and the domain's vertices for semi-axes of 1."""
    berth = scenario.port.berth
    figures = {key: value for key, value in asdict(own).items() if key not in ("form", "vertices")} | {
        "swap_speed": sampling.blend,
        "alongside": scenario.alongside,
        # With no margin to measure, the ellipse through the paper's vertices is the quicker first test.
        "elliptic": own.form == "exact" or (own.form == "paper" and not sampling.horizon),
        "solid": own.form != "paper",
        "horizon": sampling.horizon,
        "berth_north": berth.north_m,
        "berth_east": berth.east_m,
    }
    return figures, (own if own.form == "hull" else replace(own, form="paper")).unit_outline


def water(scenario: Scenario) -> tuple[dict[str, float], Array]:
    """The figures and the table that `kernels.outline.through_water` reads."""
    model = scenario_model(scenario)
    keys = ("L", "current_north", "current_east", *GRID_FIELDS.split())
    return {key: model.body[key][0] for key in keys}, model.field[None]


def other_ships(scenario: Scenario) -> tuple[Array, Array]:
    """Rows of (first fix, last fix, half length, half breadth), and the fixes as (t, north, east, ψ)."""
    ships = scenario.traffic.ships
    return stacked(
        [ship.fixes for ship in ships], [[ship.length_m / 2, ship.breadth_m / 2] for ship in ships]
    )


@lru_cache(maxsize=4)
def shore(water: shapely.Geometry, length: float) -> tuple[Array, Array]:
    """The tree and the edges of an area of water, thinned for a ship of this length."""
    return _index_edges(edges_of(water.simplify(THINNING_L * length)))


def edges_of(area: shapely.Geometry) -> Array:
    edges = area_edges(area)[0].reshape(-1, 4)
    return edges[(edges[:, :2] != edges[:, 2:]).any(axis=1)]


def stacked(blocks: list[Array], extras: list[list[float]]) -> tuple[Array, Array]:
    """Blocks of four columns stacked, and for each its first and last row followed by its extras."""
    ends = np.cumsum([0, *map(len, blocks)])
    heads = [[first, last, *own] for first, last, own in zip(ends, ends[1:], extras, strict=False)]
    return np.array(heads or np.empty((0, 2)), float), np.vstack([np.empty((0, 4)), *blocks])


def _index_edges(edges: Array) -> tuple[Array, Array]:
    """A tree of boxes in depth-first order, split at the longer side's median, and its sorted edges."""
    edges, nodes = edges.copy(), []

    def split(first: int, last: int) -> None:
        own = edges[first:last]
        points = own.reshape(-1, 2)
        node = np.concatenate([points.min(axis=0), points.max(axis=0), np.zeros(3)])
        nodes.append(node)
        if last - first <= _LEAF_EDGES:
            node[FIRST], node[LAST] = first, last
        else:
            middles = own[:, :2] + own[:, 2:]
            own[:] = own[np.argsort(middles[:, np.ptp(middles, axis=0).argmax()], kind="stable")]
            split(first, (first + last) // 2)
            split((first + last) // 2, last)
        node[SKIP] = len(nodes)

    split(0, len(edges))
    return np.array(nodes), edges
