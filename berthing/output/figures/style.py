"""The look that all figures share, and how they are saved."""

import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from berthing.files import replacing
from berthing.output.figures.lettering import Renderer
from berthing.output.figures.panel import Panel
from berthing.output.figures.wrapping import text_width, wrapped

# Okabe and Ito's palette, which stays apart for colour-blind readers.
BLUE, ORANGE, GREEN, RED, PURPLE, SKY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
CYCLE = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY, "#000000")
LAND, SHORE, WATER, UNCHARTED, INK = "#E4DCC8", "#7A705A", "#F6FBFE", "#D9D9D9", "#222222"
GRID: dict[str, Any] = {"color": "#000000", "alpha": 0.08, "linewidth": 0.6}
_DPI = 150
# This level of compression takes half the time of the default, for files that are a tenth larger.
_COMPRESSION = 3
_TITLE_PT, _LEGEND_PT = 10, 8
# In inches: a legend's symbol with the gaps round it.
_SYMBOL = 0.54
# In inches: the room for an axis's numbers and label, and the blank edge of a figure.
LEFT, BELOW, RIGHT, _EDGE = 0.8, 0.45, 0.2, 0.08


class PanelFigure(Figure):
    """Once its layout is fixed, panels are placed in inches from the top of its legend."""

    def add_panel(self, **options: Any) -> Axes:
        """It has the figure's width, until it is placed."""
        width = self.get_figwidth()
        return self.add_axes(Panel(self, (LEFT / width, 0, 1 - (LEFT + RIGHT) / width, 1), **options))

    def fix_layout(self, height: float) -> None:
        """Size the figure so that `height` inches lie between its title and the numbers of its lowest panel.

        Constrained layout would do as well, but takes longer than all the rest of the drawing.
        """
        self.set_layout_engine(None)
        renderer = Renderer(1, 1, self.dpi)
        with any_glyphs():
            above, self._legend_height = (
                2 * _EDGE + sum(artist.get_window_extent(renderer).height for artist in artists) / self.dpi
                for artists in (self.texts, self.legends)
            )
        self.set_figheight(above + (BELOW + height) + self._legend_height)
        for title in self.texts:
            title.set_y(1 - _EDGE / self.get_figheight())

    def box(self, x: float, y: float, across: float, up: float) -> tuple[float, float, float, float]:
        width, height = self.get_size_inches()
        return x / width, (self._legend_height + y) / height, across / width, up / height

    def place(self, axes: Axes, bottom: float, height: float, left: float = LEFT, width: float = 0.0) -> Axes:
        """`bottom` is from the foot of the lowest panel. With no `width` it reaches the right margin."""
        axes.set_position(self.box(left, BELOW + bottom, width or self.get_figwidth() - left - RIGHT, height))
        return axes

    def _repr_png_(self) -> bytes:
        """Shows in a notebook, whether or not pyplot was ever imported."""
        buffer = io.BytesIO()
        self.savefig(buffer, format="png", dpi=100)
        return buffer.getvalue()


def new_figure(width: float, height: float, title: str = "") -> PanelFigure:
    figure = PanelFigure(figsize=(width, height), layout="constrained")
    FigureCanvasAgg(figure)
    if title:
        figure.suptitle(literal(wrapped(title, _TITLE_PT, width - 4 * _EDGE)), fontsize=_TITLE_PT)
    return figure


def literal(text: str) -> str:
    """Users' text, kept from being read as mathematics."""
    return text.replace("$", r"\$")


def dress(axes: Axes, x_label: str = "", y_label: str = "") -> Axes:
    axes.set_xlabel(x_label, fontsize=9)
    axes.set_ylabel(y_label, fontsize=9)
    axes.tick_params(labelsize=8)
    axes.grid(**GRID)
    return axes


def legend(owner: Axes | Figure, **options: Any) -> None:
    """A figure's legend goes below its axes, where it hides nothing, in as many columns as fit."""
    if isinstance(owner, Figure):
        handles = options.get("handles") or [
            handle for axes in owner.axes for handle in axes.get_legend_handles_labels()[0]
        ]
        room = owner.get_figwidth() - _EDGE
        given = options.get("labels") or [handle.get_label() for handle in handles]
        labels = [wrapped(label, _LEGEND_PT, room - _SYMBOL) for label in given]
        widths = [_SYMBOL + text_width(label, _LEGEND_PT) for label in labels]
        # Labels fill one column after another.
        counts = range(min(options.get("ncols", len(labels)), len(labels)), 1, -1)
        columns = next((n for n in counts if sum(map(max, np.array_split(widths, n))) <= room), 1)
        options = {"loc": "outside lower center", "frameon": False} | options
        options |= {"handles": handles, "labels": labels, "ncols": columns}
    owner.legend(fontsize=_LEGEND_PT, **options)


@contextmanager
def any_glyphs() -> Iterator[None]:
    """A name in a script that the font lacks is drawn as boxes, without a warning for each letter."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        yield


def rendered(figure: Figure, dpi: float = _DPI) -> Image.Image:
    before, figure.dpi = figure.dpi, dpi
    renderer = Renderer(int(figure.bbox.width), int(figure.bbox.height), dpi)
    with any_glyphs():
        figure.draw(renderer)
    figure.dpi = before
    return Image.fromarray(np.asarray(renderer.buffer_rgba())).convert("RGB")


def save_png(image: Image.Image, stem: Path) -> None:
    with replacing(stem.with_name(f"{stem.name}.png")) as partial:
        image.save(partial, "PNG", compress_level=_COMPRESSION, dpi=(_DPI, _DPI))


def save_figure(figure: Figure, stem: Path, formats: Iterable[str] = ("png",)) -> None:
    for extension in formats:
        if extension == "png":
            save_png(rendered(figure), stem)
            continue
        # Journals refuse matplotlib's default Type 3 fonts.
        with (
            replacing(stem.with_name(f"{stem.name}.{extension}")) as partial,
            mpl.rc_context({"pdf.fonttype": 42}),
            any_glyphs(),
        ):
            figure.savefig(partial, format=extension, dpi=_DPI)
