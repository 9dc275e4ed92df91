"""A wind record as it was read: its rose, and its speeds through time."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from berthing.output.figures.style import BLUE, INK, dress, legend, literal, new_figure
from berthing.readers.winds.record import HOUR_S, WindRecord
from berthing.units import bearing

# Sectors are centred on tens of degrees, to which many records are rounded.
_SECTOR_DEG, _BANDS = 30, 6


def plot_wind_record(record: WindRecord) -> Figure:
    figure = new_figure(10.0, 4.6)
    rose = figure.add_subplot(1, 2, 1, projection="polar", theta_offset=math.pi / 2, theta_direction=-1)
    speeds, shares = record.speed_mps, 100 * record.hours / record.hours.sum()
    blowing = np.isfinite(record.from_deg) & (speeds > 0)
    bands = MaxNLocator(_BANDS, steps=[1, 2, 2.5, 5, 10]).tick_values(0, max(speeds.max(), 1))
    sectors, turned = np.arange(0, 361, _SECTOR_DEG), (record.from_deg[blowing] + _SECTOR_DEG / 2) % 360
    cells = np.histogram2d(speeds[blowing], turned, (np.asarray(bands), sectors), weights=shares[blowing])[0]
    for i, (row, top) in enumerate(zip(cells, cells.cumsum(axis=0), strict=True)):
        colour, label = colormaps["viridis_r"](i / len(cells)), f"{bands[i]:g}–{bands[i + 1]:g} m/s"
        rose.bar(
            np.radians(sectors[:-1]), row, np.radians(0.9 * _SECTOR_DEG), top - row, color=colour, label=label
        )
    rose.set_xticks(np.radians(sectors[:-1]), map(bearing, sectors[:-1]))
    rose.yaxis.set(major_locator=MaxNLocator(4, prune="lower"), major_formatter="{x:g}%")
    rose.set(rlabel_position=sectors[cells.sum(axis=0).argmin()])
    rose.tick_params(labelsize=8)
    rose.grid(color=INK, alpha=0.15)
    title = (
        f"Share of the time by where the wind comes from\n{shares[~blowing].sum():.1f}% is calm or variable"
    )
    rose.set_title(title, fontsize=9)

    series = dress(figure.add_subplot(1, 2, 2), y_label="Speed at 10 m (m/s)")
    # The line breaks at each gap.
    gaps = np.flatnonzero(np.diff(record.t) > 1.01 * HOUR_S * record.hours[:-1]) + 1
    times = np.insert(record.times, gaps, record.times[gaps])
    series.plot(times, np.insert(speeds, gaps, np.nan), color=BLUE, linewidth=0.6, marker=".", markersize=1)
    series.xaxis.set(
        major_locator=(ticks := AutoDateLocator(maxticks=8)), major_formatter=ConciseDateFormatter(ticks)
    )
    series.set_ylim(bottom=0)
    series.set_title(literal(record.name[:70]), fontsize=9)
    legend(figure, handles=rose.get_legend_handles_labels()[0], ncols=len(cells))
    return figure
