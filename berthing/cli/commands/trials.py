"""Run a ship's standard manoeuvres."""

from berthing.cli.inputs import Invocation, Keys
from berthing.cli.terminal import announce_compiling, say
from berthing.config.scenarios import build_ship
from berthing.record import Positive, Record
from berthing.scenario.practice import Steps
from berthing.scenario.shallow_water import check_afloat
from berthing.simulation.trim import approach_speed

# The card's figures are drawn on a run whose speed is within this share of theirs.
_SAME_SPEED = 0.05


class _Water(Record):
    depth_m: Positive | None = None


class _Keys(Keys):
    speed_kn: Positive | None
    port: _Water
    telegraph: Steps


def run(call: Invocation) -> int:
    keys, given = call.keys(_Keys), build_ship(call.config)
    if depth := keys.port.depth_m:
        check_afloat(given.draft_m, depth)
    # A card's figures are for deep water.
    ship = given.at_depth(depth).replace(card=None) if depth else given
    run = ship.card and (ship.card.turning or ship.card.crash_stop)
    speed_kn = keys.speed_kn or (run.from_kn if run else None)
    approach_speed(ship, speed_kn)
    for note in ship.notes():
        say(f"note: {note}")
    if depth and not given.coefficients_at_depth:
        say("note: the shallow-water factors are weak on turning, and the real ship may turn far more widely")
    for warning in (*given.cautions(), *given.cautions_at_depth(depth)):
        say(f"warning: {warning}")

    import pandas as pd

    from berthing.output.figures.trials import plot_trials
    from berthing.output.tables import poster_table
    from berthing.studies.trials import poster_entries, run_trials

    folder = call.make_folder(keys.figures)
    announce_compiling(replay_only=True)
    trials = run_trials(ship, speed_kn)
    entries = poster_entries(ship, trials.speed_kn, keys.telegraph)
    title = f"{ship.name}, {ship.length_m:g} m, from {trials.speed_kn:.2f} kn"
    title += f" in {depth:g} m of water" if depth else ""
    folder.set_aside("trials.*", "poster.csv")
    folder.save_table("trials", trials.measures)
    folder.save_table("poster", pd.DataFrame(entries).drop(columns="aim"))
    alike = (one for one in entries if abs((one.from_kn or 0) / trials.speed_kn - 1) <= _SAME_SPEED)
    real, poster = {one.figure: one.card for one in alike if one.card}, poster_table(entries)
    figure = plot_trials(title, trials.tracks, trials.helm, real, poster)
    folder.save_figure("trials", figure)
    table = trials.measures.to_string(index=False, float_format="{:.2f}".format)
    doubts = [f"warning: {warning}" for warning in trials.warnings]
    print(
        f"{title}, against IMO MSC.137(76)",
        table,
        "",
        poster.to_string(index=False),
        *doubts,
        f"folder: {folder}",
        sep="\n",
    )
    return 0
