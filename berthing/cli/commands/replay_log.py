"""Compare the model with measured runs."""

from collections.abc import Callable
from pathlib import Path

from berthing.cli.inputs import own_keys
from berthing.cli.logs import LogKeys, load_logs, log_warnings, medians
from berthing.cli.terminal import announce_compiling, say
from berthing.config.compose import Config
from berthing.config.scenarios import build_ship
from berthing.record import Positive


class _Keys(LogKeys):
    window_s: Positive


def prepare(config: Config) -> Callable[[Path], int]:
    keys, ship = own_keys(_Keys, config), build_ship(config)
    logs = load_logs(keys, ship, keys.window_s)
    if ship.calibration:
        say("note: the ship's calibration corrects the logs; for other sensors, add ship.calibration=null")

    def work(folder: Path) -> int:
        from berthing.identification.prediction import error_table, predict
        from berthing.output.figures.logs import plot_predictions
        from berthing.output.figures.style import save_figure
        from berthing.output.run import set_aside
        from berthing.output.tables import write_csv

        announce_compiling(replay_only=True)
        predictions = {name: predict(ship, log, keys.first_s, keys.window_s) for name, log in logs.items()}
        table = error_table(predictions)
        set_aside(folder, ("prediction.*",))
        write_csv(table, folder / "prediction.csv")
        if keys.figures:
            figure = plot_predictions(f"{ship.name} against measured runs", logs, {"model": predictions})
            save_figure(figure, folder / "prediction", keys.figures)
        print(f"{ship.name}, L = {ship.length_m:g} m: median errors after {keys.window_s:g} s")
        print(medians(table), *log_warnings(logs), f"folder: {folder}", sep="\n")
        return 0

    return work
