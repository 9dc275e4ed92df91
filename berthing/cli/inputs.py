"""The parts of a config that several commands read."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal, TypeVar, get_origin

from hydra.core.hydra_config import HydraConfig

from berthing.cli.folders import RunFolder
from berthing.cli.terminal import say
from berthing.config.compose import Config
from berthing.config.scenarios import draft_scenario
from berthing.config.search import SEARCH_KEYS
from berthing.config.sources import user_folder
from berthing.errors import InputError
from berthing.record import Record, suggest
from berthing.scenario.scenario import Scenario

K = TypeVar("K", bound=Record)
_SHARED = (*Scenario.model_fields, "limits", "paper", *SEARCH_KEYS)


class Keys(Record):
    """A command's own keys. Every command that draws has `figures`."""

    figures: tuple[Literal["png", "pdf", "svg"], ...] = ()


def own_keys(kind: type[K], config: Config) -> K:
    """Also refuses top-level keys that nothing would read."""
    for key in config.keys() - {*_SHARED, *kind.model_fields}:
        raise InputError(f"unknown key '{key}'; {suggest(key, [name for name in config if name != key])}")
    own = {key: config[key] for key in kind.model_fields if key in config}
    for key, value in own.items():
        # A list of one may be written without its brackets.
        if get_origin(kind.model_fields[key].annotation) is tuple and not isinstance(value, list):
            own[key] = [] if value is None else [value]
    return kind.parse(own)


class Invocation:
    """A command as it was called. It refuses what it can before it makes its folder, if it needs one."""

    def __init__(self, config: Config, recorded: Callable[[], Path]) -> None:
        self.config, self._recorded = config, recorded
        self.config_dir, self.overrides = user_folder(), list(HydraConfig.get().overrides.task)

    def keys(self, kind: type[K]) -> K:
        return own_keys(kind, self.config)

    def make_folder(self, formats: Sequence[str] = ()) -> RunFolder:
        return RunFolder(self._recorded(), formats)


def checked_scenario(config: Config) -> Scenario:
    """A refusal gives its cause first, and then what was assumed on the way to it."""
    draft = draft_scenario(config)
    if draft.fault:
        remarks = (f"{'warning' if note in draft.warnings else 'note'}: {note}" for note in draft.notes)
        raise InputError("\n".join([draft.fault, *remarks]))
    return draft.scenario


def scenario_of(config: Config) -> Scenario:
    """With its notes and warnings said, for a command that shows no one plan's."""
    scenario = checked_scenario(config)
    for kind, remarks in (("note", scenario.notes), ("warning", scenario.warnings)):
        for remark in remarks:
            say(f"{kind}: {remark}")
    return scenario
