"""Hands a command to Hydra, which composes its config and makes its folder."""

import argparse
import re
from importlib import import_module

from hydra.core.hydra_config import HydraConfig
from hydra.core.object_type import ObjectType
from hydra.types import RunMode
from omegaconf import OmegaConf

from berthing.cli.folders import run_folder, sweep_folder
from berthing.cli.quoting import quoted
from berthing.config.compose import command_hydra, explained, plain
from berthing.config.hydra_internals import Hydra, recorded_job
from berthing.config.overrides import GROUPS, with_files


def launch(command: str, arguments: argparse.Namespace, usage: str) -> int:
    name = "optimize" if command == "sweep" else command
    multirun = command == "sweep" or getattr(arguments, "multirun", False)
    overrides = [quoted(with_files(text)) for text in arguments.overrides]
    if command == "sweep" and not any(text.startswith("hydra/launcher=") for text in overrides):
        overrides.append("hydra/launcher=joblib")
    if command in ("optimize", "sweep") and not any(
        text.startswith("hydra.sweep.dir=") for text in overrides
    ):
        overrides.append(f"hydra.sweep.dir={sweep_folder(overrides, arguments.config_dir)}")
    if command == "operability" and not (arguments.help or arguments.cfg):
        # It composes a scenario for each choice of tugs, and launches its own jobs.
        return import_module("berthing.cli.commands.operability").run(overrides, arguments.config_dir)
    if command == "operability":
        # Its lists of choices are no config of Hydra's, so the first of each is shown.
        overrides = [re.sub(r"^(tugs|current)=\[(\w+)[\w, ]*\]$", r"\1=\2", text) for text in overrides]
    with command_hydra(name, arguments.config_dir) as hydra:
        with explained(name, overrides, arguments.config_dir):
            mode = RunMode.MULTIRUN if multirun else RunMode.RUN
            composed = hydra.compose_config(name, overrides, mode)
        if arguments.help or arguments.cfg:
            print(_help(hydra, usage, composed) if arguments.help else _shown(composed, arguments.cfg))
            return 0
        if multirun or composed.hydra.mode == RunMode.MULTIRUN:
            from berthing.cli.multirun import sweep

            return sweep(hydra, composed, overrides, arguments.config_dir)
        composed.hydra.mode = RunMode.RUN
        HydraConfig.instance().set_config(composed)
        from berthing.cli.inputs import Invocation  # Help does without the scenario's modules.

        # The work runs outside Hydra's job, so that its errors stay plain.
        call = Invocation(plain(composed), lambda: recorded_job(hydra, name, composed, run_folder))
        return import_module(f"berthing.cli.commands.{name}").run(call)


def _shown(composed: object, part: str) -> str:
    whole = OmegaConf.to_container(composed)
    assert isinstance(whole, dict)
    return OmegaConf.to_yaml(
        {key: value for key, value in whole.items() if part == "all" or (key == "hydra") == (part == "hydra")}
    )


def _help(hydra: Hydra, usage: str, composed: object) -> str:
    config = OmegaConf.to_container(composed)
    assert isinstance(config, dict)
    lines = [usage, "keys, with their choices or values (--cfg job shows them all):"]
    # No experiment is chosen by default, so the config has no such key.
    for key, value in (config | ({"experiment": None} if "resume" in config else {})).items():
        if key in GROUPS:
            shown = ", ".join(hydra.config_loader.get_group_options(str(key), ObjectType.CONFIG))
        elif isinstance(value, dict):
            shown = ", ".join(f".{part}" for part in value)
        else:
            shown = "null" if value is None else str(value)
        if key not in ("hydra", "paper"):
            lines.append(f"  {key!s:<18}{shown}")
    return "\n".join(lines)
