"""Compare the model with measured runs."""

import re
from collections.abc import Callable
from pathlib import Path

from berthing.cli.inputs import Keys, own_keys
from berthing.cli.terminal import announce_compiling, say
from berthing.config.compose import Config
from berthing.config.scenarios import build_ship
from berthing.errors import InputError
from berthing.readers.logs import read_log
from berthing.record import NonNegative, Positive


class _Keys(Keys):
    log: Path
    first_s: NonNegative
    window_s: Positive


def prepare(config: Config) -> Callable[[Path], int]:
    keys, ship = own_keys(_Keys, config), build_ship(config)
    files = (
        sorted(file for file in keys.log.iterdir() if file.suffix.lower() == ".csv")
        if keys.log.is_dir()
        else [keys.log]
    )
    logs = {file.stem: read_log(file) for file in files}
    if not logs:
        raise InputError(f"log: {keys.log} holds no CSV file; give a log or a folder of them")
    for name, log in logs.items():
        if not log.t[1] - log.t[0] <= keys.window_s <= log.t[-1] - log.t[0] - keys.first_s:
            raise InputError(
                f"{name} lasts {log.t[-1] - log.t[0]:g} s and holds no whole window; change first_s or"
                " window_s"
            )
        if log.wind is None:
            say(f"note: {name} has no wind_mps and wind_from_deg, so it is replayed in calm")

    def work(folder: Path) -> int:
        import pandas as pd

        from berthing.output.figures.logs import plot_predictions
        from berthing.output.figures.style import save_figure
        from berthing.output.run import set_aside
        from berthing.output.tables import write_csv
        from berthing.studies.logs import predict

        announce_compiling(replay_only=True)
        predictions = {name: predict(ship, log, keys.first_s, keys.window_s) for name, log in logs.items()}
        table = pd.concat({name: p.errors for name, p in predictions.items()}, names=["log"]).reset_index(
            level=0
        )
        set_aside(folder, ("prediction.*",))
        write_csv(table, folder / "prediction.csv")
        runs = {name: (logs[name].states, p.windows) for name, p in predictions.items()}
        save_figure(plot_predictions(ship, runs), folder / "prediction", keys.figures)
        kinds = table.drop(columns=["log", "t_s"]).groupby(
            [re.split(r"[_\s]", name)[0] for name in table["log"]]
        )
        print(f"Median errors after {keys.window_s:g} s, by the first word of the log's name")
        print(
            kinds.median().assign(windows=kinds.size()).to_string(float_format="{:.3f}".format),
            f"folder: {folder}",
            sep="\n",
        )
        return 0

    return work
