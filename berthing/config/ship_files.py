"""One ship on its own, by its name or its file."""

from pathlib import Path

from berthing.config.compose import compose
from berthing.config.ships import ship_of
from berthing.config.sources import user_folder
from berthing.errors import InputError
from berthing.scenario.ship import Ship


def load_ship(name: str | Path) -> Ship:
    """A name is looked up as `ship=` would, in the running command's config folder too."""
    file = Path(name).expanduser()
    if file.suffix.lower() not in (".yaml", ".yml"):
        if not str(name).replace("-", "").replace("_", "").replace(".", "").isalnum():
            raise InputError(f"'{name}' is neither a ship's name nor a .yaml file; give one of those")
        return ship_of(compose("scenario", [f"ship='{name}'"], user_folder())["ship"])
    if not file.is_file():
        raise InputError(f"the ship file {file} does not exist; check its path")
    folder = file.resolve().parent
    if folder.name == "ship":
        # In a config folder, a file may build on another ship's.
        return ship_of(compose(f"ship/{file.stem}.yaml", [], folder.parent)["ship"])
    return ship_of(compose(f"{file.stem}.yaml", [], folder))
