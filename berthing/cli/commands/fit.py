"""Fit a ship's coefficients to its logs."""

import math
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from berthing.cli.inputs import Invocation
from berthing.cli.logs import LogKeys, load_logs, log_warnings, medians
from berthing.cli.terminal import progress, say
from berthing.config.scenarios import build_ship
from berthing.config.search import available_cores
from berthing.errors import InputError
from berthing.record import Count, Positive
from berthing.scenario.ship import Ship

if TYPE_CHECKING:
    import pandas as pd

    from berthing.identification.fit import Fit

# The default window is 30 s for a ship of 3 m, and by Froude similarity 212 s for one of 150 m.
_WINDOW_S, _AT_LENGTH_M = 30.0, 3.0
_SHORTFALL = "on the logs that it was fitted to, it does"


class _Keys(LogKeys):
    file: Path | None
    window_s: Positive | None
    hold: tuple[str, ...]
    pull: Annotated[Positive, Field(ge=1e-3, le=1e6)]
    threads: Annotated[Count, Field(le=1024)] | None


def run(call: Invocation) -> int:
    keys, ship = call.keys(_Keys), build_ship(call.config)
    if keys.file and keys.file.exists():
        raise InputError(f"file: {keys.file} exists already; remove it or choose another name")
    window_s = keys.window_s or round(_WINDOW_S * math.sqrt(ship.length_m / _AT_LENGTH_M))
    logs = load_logs(keys, ship, window_s)
    misread = {name: log.misread for name, log in logs.items() if log.misread}
    if 2 * len(misread) > len(logs):
        name, doubt = next(iter(misread.items()))
        raise InputError(
            f"in {name}{' and others' * (len(misread) > 1)} {doubt}. If the sign is right as it is, give the"
            " same without the minus"
        )
    doubts = log_warnings(logs)
    for doubt in doubts:
        say(doubt)

    from berthing.identification.fit import Fitting
    from berthing.kernels.jit import is_cached
    from berthing.kernels.windows import integrate_windows

    fitting = Fitting(ship, logs, keys.first_s, window_s, keys.hold, keys.pull)

    from berthing.output.ship_file import write_ship

    folder = call.make_folder(keys.figures)
    if not is_cached(integrate_windows):
        say("Compiling the kernels. This happens once and takes under a minute.")
    with progress() as show:
        fit = fitting.run(keys.threads or available_cores(), show)
    errors, closing = fit.errors, [*doubts, *(f"WARNING: {warning}" for warning in fit.warnings)]
    before, after = errors[["before_L", "after_L"]].fillna(math.inf).median()
    but = f", BUT {' and '.join(fit.shortfalls)}" if fit.shortfalls else ""
    verdict = (
        f"FITTED to {len(logs)} log{'s' * (len(logs) > 1)}{but}. On runs left out, the median error after"
        f" {window_s:g} s falls from {before:.3f} L to {after:.3f} L."
        if fit.improved
        else f"NOT FITTED: no plausible fit beats the starting ship's {before:.3f} L on runs left out,"
        " so its coefficients are kept."
    )
    evidence = _evidence(fit.coefficients)
    folder.set_aside("ship.yaml", "coefficients.*", "prediction.*")
    result = _named(fit) if fit.improved else ship
    # The run folder gets a copy first, so that a `file` that cannot be written loses nothing.
    for path in filter(None, (folder.path / "ship.yaml", keys.file)):
        write_ship(result, path, [verdict, *closing, *(evidence if fit.improved else ())])
    folder.save_table("coefficients", fit.coefficients)
    folder.save_table("prediction", errors)
    if keys.figures:
        from berthing.output.figures.logs import plot_predictions

        models = {"starting ship": fit.before, "fitted without this run": fit.after}
        figure = plot_predictions(f"{ship.name} before and after the fit", fit.runs, models)
        folder.save_figure("prediction", figure)
    determined = fit.coefficients.query("evidence == 'determined'").drop(columns="evidence")
    if fit.improved and len(determined):
        formats = {"change_pct": lambda x: f"{round(x):+}", "sd": "{:.2g}".format}
        print(determined.to_string(index=False, float_format="{:.4g}".format, formatters=formats, na_rep=""))
        print(*evidence, "", sep="\n")
    print(f"{ship.name}, L = {ship.length_m:g} m: median errors after {window_s:g} s on runs left out")
    print(medians(errors), verdict, *closing, f"file: {path}", f"folder: {folder}", sep="\n")
    return 0


def _named(fit: "Fit") -> Ship:
    """The fitted ship, which carries its shortfalls into every plan in place of an earlier fit's."""
    kept = [doubt for doubt in fit.ship.doubts if not doubt.startswith(_SHORTFALL)]
    return fit.ship.replace(
        name=f"{fit.ship.name.removesuffix(', fitted')}, fitted",
        doubts=[*kept, *(f"{_SHORTFALL} {shortfall}" for shortfall in fit.shortfalls)],
    )


def _evidence(coefficients: "pd.DataFrame") -> list[str]:
    lines = []
    for kind, opening in (
        ("weak", "The logs say little about"),
        ("none", "They say nothing about, and leave unchanged,"),
    ):
        parts: dict[str, list[str]] = {}
        for key in coefficients["coefficient"][coefficients["evidence"] == kind]:
            part, _, name = key.partition(".")
            parts.setdefault(part, []).append(name)
        if parts:
            listing = "; ".join(f"{part} {', '.join(names)}" for part, names in parts.items())
            lines += textwrap.wrap(f"{opening} {listing}.", 108, subsequent_indent="  ")
    return lines
