"""The keel keeps `port.min_keel_clearance_m` over the bed, squat and all. Unset, it is only measured."""

import math
from collections.abc import Iterator, Mapping
from math import cos, inf, sin, sqrt

import numpy as np
import shapely

from berthing.conditions import packing
from berthing.conditions.condition import Condition, Easing, Finding, Margin, Sampling, Step, Term
from berthing.kernels.layout import EAST, NORTH, PSI, Fields, Floats, U, V
from berthing.kernels.outline import through_water
from berthing.scenario.depth.keel import greatest_speed, under_keel
from berthing.scenario.depth.layers import ALLOWANCE_M
from berthing.scenario.depth.needs import keel_clearance
from berthing.scenario.depth.speeds import SPACING_B, SpeedGrid, speed_grid
from berthing.scenario.domain import place
from berthing.simulation.forces import flow_at
from berthing.simulation.model import scenario_model
from berthing.simulation.schedule import Schedule, Track
from berthing.simulation.table import depth_columns
from berthing.simulation.trim import top_speed
from berthing.units import KNOT, Array, metres

# No plan goes this many times as fast as the ship's engines or its first state make it.
_BEYOND_REACH = 1.3
# A shoal begins to count this many ship lengths beyond the hull's ends, which gives the search a slope.
_WARNING_L = 0.25


class KeelClearance(Condition):
    @property
    def least(self) -> float | None:
        return self.scenario.port.min_keel_clearance_m

    def _speeds(self, states: Array) -> Array:
        return flow_at(scenario_model(self.scenario), states).U

    @property
    def _ends(self) -> Array:
        return np.array([self.scenario.initial_state, self.scenario.goal])

    def _grid(self) -> SpeedGrid | None:
        scenario, port = self.scenario, self.scenario.port
        if self.least is None or port.seabed is None:
            return None
        # In whole knots, so that a replan from another state finds the grid in its cache.
        top = KNOT * math.ceil(
            _BEYOND_REACH * max(top_speed(scenario.ship), *self._speeds(self._ends)) / KNOT
        )
        return speed_grid(port.seabed, scenario.water, scenario.ship, port.tide_m, self.least, top)

    def speed_cap(self, points: Array) -> Array | None:
        grid = self._grid()
        # A cap of nothing would make a first guess last for ever.
        return np.maximum(grid.at(points), 0.1 * self.scenario.at_entrance[U]) if grid else None

    def terms(self, sampling: Sampling) -> Iterator[Term]:
        if not (grid := self._grid()):
            return
        ship, (figures, field) = self.scenario.ship, packing.water(self.scenario)
        count = math.ceil(ship.outline_length_m / (SPACING_B * ship.breadth_m))
        spacing = ship.outline_length_m / count
        beyond = math.ceil(_WARNING_L * ship.length_m / spacing)
        stations = spacing * (np.arange(-beyond, count + beyond) - (count - 1) / 2)
        figures |= {
            "corner_north": grid.corner[0],
            "corner_east": grid.corner[1],
            "cell": grid.cell,
            "half_length": ship.outline_length_m / 2,
            "half_step": sampling.dt / 2,
            "ramp": 2 * sampling.ramp,
        }
        yield Term(
            "keel_clearance",
            _margin,
            figures,
            (field, self._admitting_the_ends(grid, stations), stations[None]),
            reads=(NORTH, EAST, PSI, U, V),
            metres=self.time_scale,
            span="segment",
        )

    def _admitting_the_ends(self, grid: SpeedGrid, stations: Array) -> Array:
        """The grid errs on the slow side, and no search can change the first and the last state."""
        speeds = grid.speeds.copy()
        for state, speed in zip(self._ends, self._speeds(self._ends), strict=True):
            cells = (place(np.c_[stations, 0 * stations], state) - grid.corner) / grid.cell
            for row, column in cells.clip(0).astype(int):
                around = speeds[row : row + 2, column : column + 2]
                np.maximum(around, speed, out=around)
        return speeds

    def check(self, schedule: Schedule, track: Track) -> Finding:
        """Each step counts with all that the hull sweeps in it, at the greater of its two speeds."""
        ship, port = self.scenario.ship, self.scenario.port
        if port.seabed is None:
            return Finding()
        corners, speeds = self.scenario.hull.outline(track.states), self._speeds(track.states)
        swept = shapely.convex_hull(shapely.linestrings(np.concatenate([corners[:-1], corners[1:]], axis=1)))
        depths, sources = port.seabed.least(swept)
        if np.isnan(depths).all():
            return Finding()
        water, speeds = depths + port.tide_m, np.maximum(speeds[:-1], speeds[1:])
        clearances = under_keel(ship, water, speeds)
        i = int(np.nanargmin(clearances))
        least, t_s, required = clearances[i], float(track.t[i]), self.least
        value, there = f"{least:.2f} m", port.seabed.layers[sources[i]].describe(depths[i])
        short = required is not None and least < required - ALLOWANCE_M
        margin = Margin(
            label="keel clearance",
            text=f"{value} at {t_s:.1f} s, making {speeds[i] / KNOT:.1f} kn over {there}",
            title="Keel clearance, with the tide and the squat",
            value=value,
            required="" if required is None else f"{required:g} m or more",
            least=least - (required or 0.0),
            unit="m",
            t_s=t_s,
            fault=f"the keel clears by {least:.3f} m at {t_s:.1f} s, not {required:g} m" if short else None,
        )
        warnings = self._squatting(track.t, water, speeds, clearances) if required is None else []
        return Finding({"keel_clearance": margin}, warnings=warnings)

    def _squatting(self, t: Array, water: Array, speeds: Array, clearances: Array) -> list[str]:
        """Where the squat takes more than was allowed under the keel at rest, or than there is."""
        d = self.scenario.ship.draft_m
        squats = water - d - clearances
        allowed = np.minimum(keel_clearance(d, self.scenario.port.keel_clearance_m), water - d)
        # Where the ship is aground at rest, another condition says so.
        excess = np.where(water > d, squats - allowed, -inf)
        i = (np.where(water > d, -clearances, -inf) if (clearances[water > d] < 0).any() else excess).argmax()
        if excess[i] <= 0:
            return []
        return [
            f"at {t[i]:.0f} s, making {speeds[i] / KNOT:.1f} kn through {metres(water[i])} of water, the ship"
            f" squats {metres(squats[i])}, more than its keel clearance of {metres(allowed[i])}"
            f"{', and touches the bottom' if clearances[i] < 0 else ''}; port.min_keel_clearance_m slows it"
            " over shoals"
        ]

    def refusals(self) -> Iterator[str]:
        scenario, least = self.scenario, self.least
        if least is None or not (columns := depth_columns(scenario, self._ends)):
            return
        berth = ("the berth", None)
        entrance = ("the entrance", f"problem.{'entry' if scenario.inbound else 'exit'}_speed_kn")
        first, last = (entrance, berth) if scenario.inbound else (berth, entrance)
        ends = (("the start", "its speed") if scenario.start else first, last)
        water = columns["depth_m"] + scenario.port.tide_m
        for (end, key), depth, clearance in zip(ends, water, columns["keel_clearance_m"], strict=True):
            if clearance < least - ALLOWANCE_M:
                most = math.floor(10 * greatest_speed(scenario.ship, depth, least) / KNOT) / 10
                slower = f"lower {key} to {most:g} kn through the water, or " if key and most else ""
                yield (
                    f"port.min_keel_clearance_m is {least:g} m, and at {end} the ship has {clearance:.2f} m,"
                    f" with its squat in {metres(depth)} of water; {slower}ask for less"
                )

    def easings(self) -> Iterator[Easing]:
        if self.least is not None:
            yield Easing(
                {"port": {"min_keel_clearance_m": None}},
                "the ship cannot slow enough for port.min_keel_clearance_m; there is a plan without it",
            )

    def bounds(self, columns: Mapping[str, Array]) -> Iterator[tuple[str, Array]]:
        if self.least is not None:
            yield "keel_clearance_m", np.full(len(columns["t_s"]), self.least)


def _bilinear(table: Floats, row: float, column: float) -> float:
    # These comparisons also keep the index of a diverged state inside the table.
    row = min(row, table.shape[0] - 1.001) if row > 0 else 0.0
    column = min(column, table.shape[1] - 1.001) if column > 0 else 0.0
    i, j = min(max(int(row), 0), table.shape[0] - 2), min(max(int(column), 0), table.shape[1] - 2)
    south = table[i, j] + (column - j) * (table[i, j + 1] - table[i, j])
    north = table[i + 1, j] + (column - j) * (table[i + 1, j + 1] - table[i + 1, j])
    return south + (row - i) * (north - south)


def _margin(p: Fields, step: Step) -> None:
    """How much faster the ship might go through the water. The hull grows by half of a step's run."""
    (field, speeds, stations, _), x, limit = step.tables, step.x, inf
    c, s = cos(x[PSI]), sin(x[PSI])
    reach = p.half_length + p.half_step * abs(x[U])
    for along in stations[0]:
        row, column = x[NORTH] + along * c - p.corner_north, x[EAST] + along * s - p.corner_east
        allowed = _bilinear(speeds, row / p.cell, column / p.cell)
        limit = min(limit, allowed + p.ramp * max(abs(along) - reach, 0.0))
    u, v = through_water(p, field, x)
    step.out[0] = limit - sqrt(u * u + v * v)
