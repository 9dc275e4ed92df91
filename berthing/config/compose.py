"""Overrides to plain data, leaving no Hydra state behind."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hydra.errors import HydraException, MissingConfigException, OverrideParseException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from berthing.config.hydra_internals import Hydra, config_loader, main_hydra
from berthing.config.override_units import settle_units
from berthing.config.overrides import ANY_WIND, YAML_ENDINGS, vet, with_files
from berthing.config.packing import unpacked
from berthing.config.sources import heed_overrides, searching
from berthing.errors import InputError
from berthing.record import suggest

Config = dict[str, Any]


def compose(name: str, overrides: Sequence[str], config_dir: str | Path | None = None) -> Config:
    """The config `name` with the overrides applied."""
    return plain(_loaded(name, overrides, config_dir))


def _loaded(name: str, overrides: Sequence[str], config_dir: str | Path | None) -> DictConfig:
    overrides = [with_files(text) for text in overrides]
    # Hydra's own `compose` goes through a global that the caller may be using.
    with searching(config_dir), explained(name, overrides, config_dir), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*Defaults list is missing `_self_`")
        return config_loader().load_configuration(name, overrides, RunMode.RUN, from_shell=False)


@contextmanager
def command_hydra(name: str, config_dir: str | Path | None) -> Iterator[Hydra]:
    """A Hydra that composes, and launches jobs, from the user's folder and the shipped one."""
    with searching(config_dir), main_hydra(name) as hydra:
        yield hydra


def plain(config: DictConfig, overrides: Sequence[str] = ()) -> Config:
    """A composed config as dicts and lists, without Hydra's own part. One that lacks it needs `overrides`."""
    overrides = config.hydra.overrides.task if "hydra" in config else overrides

    def resolved(node: Any) -> Any:
        is_group = OmegaConf.is_config(node)
        return OmegaConf.to_container(node, resolve=True, throw_on_missing=True) if is_group else node

    try:
        fields = unpacked({key: resolved(config[key]) for key in config if key != "hydra"})
        return settle_units(fields, overrides)
    except OmegaConfBaseException as error:
        mend = (
            f"add {error.full_key}=..." if "Missing mandatory" in str(error) else str(error).splitlines()[0]
        )
        raise InputError(f"{error.full_key} has no value; {mend}") from None


@contextmanager
def explained(name: str, overrides: Sequence[str], config_dir: str | Path | None) -> Iterator[None]:
    """Refuse the overrides that Hydra would mistake, and reword its errors as short refusals."""
    try:
        vet(overrides)
        heed_overrides(overrides)
        yield
    except OverrideParseException as error:
        raise InputError(
            f"cannot read '{error.override}'; write key=value, with quotes round a value that holds "
            "spaces, commas or brackets, as in \"key='my file'\""
        ) from None
    except MissingConfigException as error:
        group, _, option = (error.missing_cfg_file or "").rpartition("/")
        if option.lower().endswith(YAML_ENDINGS):
            group, _, file = (error.missing_cfg_file or "").partition("/")
            raise InputError(f"{group}: there is no file {file}; check its path") from None
        if group == "wind":
            raise InputError(
                f"no wind is named '{option}'; choose from {', '.join(error.options or ())}, or {ANY_WIND}"
            ) from None
        mend = suggest(option, list(error.options)) if error.options else "check its name"
        where = (
            f"{config_dir}/{group}" if config_dir else f"--config-dir FOLDER, as FOLDER/{group}/{option}.yaml"
        )
        raise InputError(
            f"no {group or 'config'} is named '{option}'; {mend} (your own go in {where})"
        ) from None
    except (HydraException, OmegaConfBaseException) as error:
        if isinstance(error.__cause__, InputError):
            raise error.__cause__ from None
        if unknown := re.match(r"Could not override '([^']+)'", str(error)):
            raise InputError(_unknown_key(unknown[1], name, overrides, config_dir)) from None
        if "Ambiguous value" in str(error) or "Sweep parameters" in str(error):
            raise InputError(
                f"{str(error).splitlines()[0]}; add -m to sweep, or use a decimal point"
            ) from None
        raise InputError(" ".join(f"{error} {error.__cause__ or ''}".split())[:400]) from None


def _unknown_key(key: str, name: str, overrides: Sequence[str], config_dir: str | Path | None) -> str:
    # The groups decide which keys there are.
    needed = [text for text in overrides if re.match(r"(optimizer|ship|port)=", text)]
    loaded = _loaded(name, [text for text in needed if key != text.split("=")[0]], config_dir)
    node: Any = OmegaConf.to_container(loaded)
    del node["hydra"]
    known = list(_dotted(node))
    parts = key.split(".")
    while len(parts) > 1 and isinstance(node.get(parts[0]), dict):
        node = node[parts.pop(0)]
    if key == "port" and "file" in node:
        return "this command takes a port's files as file=...; write that in place of port=..."
    if parts[0] in node:
        return f"{key} is not set in the config; to add it, write +{key}=..."
    if elsewhere := [own for own in known if own.rpartition(".")[2] == parts[-1]]:
        return f"unknown key '{key}'; did you mean {' or '.join(map(repr, elsewhere[:3]))}?"
    return f"unknown key '{key}'; {suggest(parts[0], list(node))}"


def _dotted(node: Config) -> Iterator[str]:
    """The keys of a group and of those in it."""
    yield from node
    for group, own in node.items():
        if isinstance(own, dict) and group != "paper":
            yield from (f"{group}.{key}" for key in _dotted(own))
