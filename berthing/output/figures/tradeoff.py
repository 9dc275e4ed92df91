"""Time against energy."""

import pandas as pd
from matplotlib.figure import Figure

from berthing.output.figures.style import BLUE, RED, dress, legend, new_figure
from berthing.scenario.scenario import Scenario


def plot_tradeoff(scenario: Scenario, table: pd.DataFrame) -> Figure:
    figure = new_figure(6.5, 4.2, f"{scenario}: time against energy")
    axes = dress(figure.add_subplot(), "$t_f$ (s)", "Energy (kWh)")
    front, rest = table[table["on_front"]], table[table["feasible"] & ~table["on_front"]]
    axes.plot(front["t_f_s"], front["energy_kwh"], "o-", color=BLUE, label="verified plans on the front")
    if len(rest):
        axes.plot(rest["t_f_s"], rest["energy_kwh"], "x", color=RED, label="verified, but beaten in both")
    axes.set_ylim(bottom=0)
    legend(axes)
    return figure
