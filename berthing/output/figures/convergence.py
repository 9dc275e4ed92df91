"""How a search went."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from berthing.errors import InputError
from berthing.output.figures.chart import title
from berthing.output.figures.style import BLUE, RED, dress, legend, new_figure
from berthing.output.tables import columns_of
from berthing.plan.plan import Plan
from berthing.simulation.table import Columns


def plot_convergence(plan: Plan) -> Figure:
    """The best verified t_f over the search; for `cmaes` also the four panels of the paper's figure."""
    history = {
        key: np.array([cell if isinstance(cell, int | float) else np.nan for cell in column], float)
        for key, column in columns_of(plan.history_rows).items()
    }
    if not history:
        raise InputError("this plan has no history; load it from its run folder, beside history.csv")
    if "generation" not in history:
        figure = new_figure(7.0, 3.8, title(plan))
        figure.fix_layout(3.0)
        _best_times(figure.place(figure.add_panel(), 0, 3.0), history)
        return figure
    figure = new_figure(9.0, 7.5, title(plan))
    panels = figure.subplot_mosaic("ab;cd;ee")
    generation, J = history["generation"], history["J"]
    dress(panels["a"], "Generation", "Best J of the generation").semilogy(
        generation, J, color=BLUE, linewidth=0.8
    )
    excess = np.where(np.fmin.reduce(J) < J, J - np.fmin.reduce(J), np.nan)
    dress(panels["b"], "Generation", "J − least J").plot(generation, excess, color=BLUE, linewidth=0.8)
    if np.isfinite(excess).any():
        panels["b"].set_yscale("log")
    for key, name, label in (("c", "axis", "√ eigenvalues of C"), ("d", "deviation", "√ diagonal of C")):
        axes = dress(panels[key], "Generation", label)
        for low, high, band in (("min", "max", "range"), ("q1", "q3", "quartiles")):
            axes.fill_between(
                generation,
                history[f"{name}_{low}"],
                history[f"{name}_{high}"],
                color=BLUE,
                alpha=0.15 if band == "range" else 0.35,
                linewidth=0,
                label=band,
            )
        axes.semilogy(generation, history[f"{name}_median"], color=BLUE, linewidth=0.8, label="median")
    legend(panels["d"])
    _best_times(panels["e"], history)
    return figure


def _best_times(axes: Axes, history: Columns) -> None:
    dress(axes, "Search time (s)", "Time of the manoeuvre (s)")
    seconds, best = history["seconds"], history["best_t_f_s"]
    axes.plot(seconds, best, color=BLUE, drawstyle="steps-post", label="best verified plan")
    improved = np.isfinite(best) & (np.diff(best, prepend=np.nan) != 0)
    axes.plot(seconds[improved], best[improved], "o", color=BLUE, markersize=4)
    if "estimate_s" in history:
        # An estimate carries its penalty, so one far from feasible is off any useful scale.
        estimate = np.where(history["estimate_s"] > 1.5 * np.fmax.reduce(best), np.nan, history["estimate_s"])
        axes.plot(
            seconds,
            estimate,
            color=RED,
            linestyle="--",
            linewidth=1,
            drawstyle="steps-post",
            label="best on the coarse model, with its penalty",
        )
    axes.set_xlim(0, 1.02 * seconds.max())
    axes.ticklabel_format(useOffset=False)
    legend(axes, loc="upper right")
