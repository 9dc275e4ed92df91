"""Every hull model and every kind of actuator. A new one is a module of its own and a line here."""

from importlib import import_module
from typing import Any

from berthing.physics.parts import Actuator, Hull


def _declared(package: str, **classes: str) -> dict[str, Any]:
    return {
        name: getattr(import_module(f"berthing.physics.{package}.{name}"), cls)
        for name, cls in classes.items()
    }


HULLS: dict[str, type[Hull]] = _declared(
    "hulls",
    low_speed="LowSpeedHull",
    standard="StandardHull",
    matrices="MatrixHull",
)
ACTUATORS: dict[str, type[Actuator]] = _declared(
    "actuators",
    screw="Screw",
    tunnel="Tunnel",
    azimuth="Azimuth",
    tug="Tug",
)
