"""The look that all figures share, and how they are saved."""

import io
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from berthing.files import replacing

# Okabe and Ito's palette, which stays apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
CYCLE = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY, "#000000")
LAND, SHORE, WATER, UNCHARTED, INK = "#E4DCC8", "#7A705A", "#F6FBFE", "#D9D9D9", "#222222"
LABELS = {
    "north_m": "North (m)",
    "east_m": "East (m)",
    "heading_deg": "Heading ψ (°)",
    "u_mps": "Surge u (m/s)",
    "v_mps": "Sway v (m/s)",
    "r_degps": "Yaw rate r (°/s)",
    "speed_kn": "Speed (kn)",
}
_DPI = 150


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """Shows in a notebook, whether or not pyplot was ever imported."""
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=100)
        return buffer.getvalue()


def new_figure(width: float, height: float, title: str = "") -> Figure:
    figure = _Figure(figsize=(width, height), layout="constrained")
    if title:
        figure.suptitle(literal(title), fontsize=10, wrap=True)
    return figure


def literal(text: str) -> str:
    """Users' text, kept from being read as mathematics."""
    return text.replace("$", r"\$")


def dress(axes: Axes, x_label: str = "", y_label: str = "") -> Axes:
    axes.set_xlabel(x_label, fontsize=9)
    axes.set_ylabel(y_label, fontsize=9)
    axes.tick_params(labelsize=8)
    axes.grid(color="#000000", alpha=0.08, linewidth=0.6)
    return axes


def legend(owner: Axes | Figure, **options: Any) -> None:
    """A figure's legend goes below its axes, where it hides nothing."""
    if isinstance(owner, Figure):
        options = {
            "loc": "outside lower center",
            "ncols": 6 if owner.get_figwidth() > 8.5 else 4,
            "frameon": False,
        } | options
    owner.legend(fontsize=8, **options)


def save_figure(figure: Figure, stem: Path, formats: Iterable[str] = ("png",)) -> None:
    for extension in formats:
        # Journals refuse matplotlib's default Type 3 fonts.
        with (
            replacing(stem.with_name(f"{stem.name}.{extension}")) as partial,
            mpl.rc_context({"pdf.fonttype": 42}),
            warnings.catch_warnings(),
        ):
            warnings.filterwarnings("ignore", message="Glyph .* missing")
            figure.savefig(partial, format=extension, dpi=_DPI)
