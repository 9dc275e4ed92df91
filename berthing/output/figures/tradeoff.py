"""Time against energy, a cost or the impact after a failure."""

import pandas as pd
from matplotlib.figure import Figure

from berthing.output.figures.style import BLUE, RED, dress, legend, new_figure
from berthing.scenario.scenario import Scenario

_LABELS = {
    "energy_kwh": "Energy (kWh)",
    "impact_kn": "Worst speed of contact after a failure (kn)",
    "effort": "Effort (s at full power, summed over the drives)",
    "changes": "Changes of orders (from nothing to full)",
    "comfort": "Discomfort (s at unit acceleration or rate of turn)",
}


def plot_tradeoff(scenario: Scenario, table: pd.DataFrame) -> Figure:
    column = table.columns[1]
    figure = new_figure(6.5, 4.2, f"{scenario}: time against {column.partition('_')[0]}")
    axes = dress(figure.add_subplot(), "$t_f$ (s)", _LABELS[column])
    front, rest = table[table["on_front"]], table[table["feasible"] & ~table["on_front"]]
    axes.plot(front["t_f_s"], front[column], "o-", color=BLUE, label="verified plans on the front")
    if len(rest):
        axes.plot(rest["t_f_s"], rest[column], "x", color=RED, label="verified, but beaten in both")
    axes.set_ylim(bottom=0)
    legend(axes)
    return figure
