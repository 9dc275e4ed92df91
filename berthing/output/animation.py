"""A plan as a film."""

import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from berthing.errors import InputError
from berthing.files import replacing
from berthing.output.figures.chart import title
from berthing.output.figures.harbour import chart_figure, polygons
from berthing.output.figures.style import BLUE, INK, ORANGE, RED, SKY
from berthing.output.outlines import hull_outlines, plan_view
from berthing.plan.plan import Plan
from berthing.units import KNOT

_FRAMES, _FRAMES_A_SECOND = 120, 12


def _frames(plan: Plan) -> Iterator[Image.Image]:
    """The chart is drawn once; each frame adds only what moves."""
    scenario, track = plan.scenario, plan.track
    figure, axes = chart_figure(scenario, plan_view(plan), title(plan), track.states[:, :2])
    axes.plot(*track.states[:, 1::-1].T, color=BLUE, linewidth=0.7, linestyle=":")
    polygons(axes, hull_outlines(scenario.ship, scenario.goal[None]), facecolor="none", edgecolor=RED)
    clock = axes.set_title("0", fontsize=9, family="monospace")
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    figure.set_layout_engine("none")
    clock.set_text("")
    canvas.draw()
    ground, times = canvas.copy_from_bbox(figure.bbox), np.linspace(0, plan.t_f_s, _FRAMES)
    states = track.states_at(times)
    movers = [
        (scenario.ship_domain.outline(states), SKY + "44", SKY),
        (hull_outlines(scenario.ship, states), BLUE, INK),
    ]
    movers += [(hull_outlines(other, other.poses(times)), ORANGE, INK) for other in scenario.traffic.ships]
    shapes = [
        polygons(axes, outlines[:1], facecolor=face, edgecolor=edge, linewidth=0.6)
        for outlines, face, edge in movers
    ]
    for k, t in enumerate(times):
        canvas.restore_region(ground)
        for shape, (outlines, _, _) in zip(shapes, movers, strict=True):
            shape.set_verts([outlines[k, :, ::-1]])
            axes.draw_artist(shape)
        clock.set_text(f"{t:6.1f} s  {np.hypot(*states[k, 3:5]) / KNOT:4.1f} kn")
        axes.draw_artist(clock)
        yield Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def write_gif(plan: Plan, path: Path) -> None:
    frames = _frames(plan)
    # One palette for all frames keeps the ground from flickering and the file small.
    first = next(frames).quantize(255, Image.Quantize.MAXCOVERAGE)
    rest = [frame.quantize(palette=first, dither=Image.Dither.NONE) for frame in frames]
    durations = [1000 // _FRAMES_A_SECOND] * len(rest) + [1500]
    with replacing(path) as partial:
        first.save(
            partial, "GIF", save_all=True, append_images=rest, duration=durations, loop=0, optimize=False
        )


def write_mp4(plan: Plan, path: Path) -> None:
    ffmpeg = shutil.which("ffmpeg")
    if ffmpeg is None:
        raise InputError("an MP4 needs ffmpeg; install it, or export a GIF")
    frames = list(_frames(plan))
    source = [
        "-f",
        "rawvideo",
        "-pix_fmt",
        "rgb24",
        "-s",
        "{}x{}".format(*frames[0].size),
        "-r",
        str(_FRAMES_A_SECOND),
        "-i",
        "-",
    ]
    # Players want even sides and 4:2:0 colour.
    target = ["-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-pix_fmt", "yuv420p", "-f", "mp4"]
    with replacing(path) as partial:
        command = [ffmpeg, "-loglevel", "error", *source, *target, f"file:{partial}"]
        result = subprocess.run(
            command, input=b"".join(frame.tobytes() for frame in frames), capture_output=True, check=False
        )
        if result.returncode:
            raise OSError(None, f"ffmpeg failed: {result.stderr.decode(errors='replace').strip()[-200:]}")
