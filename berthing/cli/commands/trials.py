"""Run a ship's standard manoeuvres."""

from collections.abc import Callable
from pathlib import Path

from berthing.cli.inputs import Keys, own_keys
from berthing.cli.terminal import announce_compiling
from berthing.config.compose import Config
from berthing.config.scenarios import build_ship


def prepare(config: Config) -> Callable[[Path], int]:
    keys, ship = own_keys(Keys, config), build_ship(config)

    def work(folder: Path) -> int:
        from berthing.output.figures.style import save_figure
        from berthing.output.figures.trials import plot_trials
        from berthing.output.run import set_aside
        from berthing.output.tables import write_csv
        from berthing.studies.trials import run_trials

        announce_compiling(replay_only=True)
        trials = run_trials(ship)
        set_aside(folder, ("trials.*",))
        write_csv(trials.measures, folder / "trials.csv")
        save_figure(plot_trials(ship, trials.speed_kn, trials.tracks), folder / "trials", keys.figures)
        print(f"{ship.name}, {ship.length_m:g} m, from {trials.speed_kn:.2f} kn, against IMO MSC.137(76)")
        print(
            trials.measures.to_string(index=False, float_format="{:.2f}".format),
            f"folder: {folder}",
            sep="\n",
        )
        return 0

    return work
