"""Compare the model with measured runs."""

from berthing.cli.inputs import Invocation
from berthing.cli.logs import LogKeys, load_logs, log_warnings, medians
from berthing.cli.terminal import announce_compiling, say
from berthing.config.scenarios import build_ship
from berthing.record import Positive


class _Keys(LogKeys):
    window_s: Positive


def run(call: Invocation) -> int:
    keys, ship = call.keys(_Keys), build_ship(call.config)
    logs = load_logs(keys, ship, keys.window_s)
    if ship.calibration:
        say("note: the ship's calibration corrects the logs; for other sensors, add ship.calibration=null")

    from berthing.identification.prediction import error_table, predict
    from berthing.output.figures.logs import plot_predictions

    folder = call.make_folder(keys.figures)
    announce_compiling(replay_only=True)
    predictions = {name: predict(ship, log, keys.first_s, keys.window_s) for name, log in logs.items()}
    table = error_table(predictions)
    folder.set_aside("prediction.*")
    folder.save_table("prediction", table)
    if keys.figures:
        figure = plot_predictions(f"{ship.name} against measured runs", logs, {"model": predictions})
        folder.save_figure("prediction", figure)
    print(f"{ship.name}, L = {ship.length_m:g} m: median errors after {keys.window_s:g} s")
    print(medians(table), *log_warnings(logs), f"folder: {folder}", sep="\n")
    return 0
