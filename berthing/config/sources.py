"""Where configs are found, and how their files are read."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

from hydra.core.config_search_path import ConfigSearchPath
from hydra.core.plugins import Plugins
from hydra.plugins.config_source import ConfigResult
from hydra.plugins.search_path_plugin import SearchPathPlugin
from omegaconf import OmegaConf

from berthing.config.hydra_internals import FileConfigSource
from berthing.config.override_units import admit_units
from berthing.config.packing import packed
from berthing.errors import InputError
from berthing.estimation.inherited import origins
from berthing.readers.text import read_text
from berthing.readers.yaml_files import read_yaml

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the configs inside the package; a checkout keeps them beside it.
SHIPPED = _PACKAGE / "conf" if (_PACKAGE / "conf").is_dir() else _PACKAGE.parent / "conf"
_PACKED = {"obstacles", "speed_zones"}
_FILES = {"obstacles", "survey", "depth_zones"}
_EXTENSIONS = (".yaml", ".yml", ".YAML", ".YML")


class TolerantSource(FileConfigSource):
    """Reads YAML in any common encoding, and records what only the file itself knows."""

    @staticmethod
    def scheme() -> str:
        return "berthing"

    def _file(self, config_path: str) -> Path | None:
        if (named := Path(config_path.partition("/")[2])).is_absolute():
            return named if named.is_file() else None
        stem = Path(self.path, self._normalize_file_name(config_path)).with_suffix("")
        return next((file for ending in _EXTENSIONS if (file := Path(f"{stem}{ending}")).is_file()), None)

    def is_config(self, config_path: str) -> bool:
        return self._file(config_path) is not None

    def load_config(self, config_path: str) -> ConfigResult:
        file = self._file(config_path)
        if file is None:
            raise InputError(f"{config_path} is not in {self.path}; check its name")
        data: dict[str, Any] = read_yaml(file)
        group = config_path.partition("/")[0] if "/" in config_path else ""
        if group == "current":
            data = found_from(file.parent, data)
        for key in _FILES & data.keys():
            data[key] = found_from(file.parent, data[key])
        for part in (data, data.get("truth")):
            if isinstance(part, dict) and isinstance(part.get("current"), dict):
                part["current"] = found_from(file.parent, part["current"])
        for key in _PACKED & data.keys():
            if not any(f"port.{key}." in text for text in _SearchPath.overrides):
                data[key] = packed(data[key])
        if "length_m" in data and "breadth_m" in data:
            # The length that the file's other figures belong to, whatever an override makes of length_m.
            data["file_length_m"] = data["length_m"]
        if group == "particulars":
            data["origins"] = origins(data, file.stem)
        admit_units(data, group, _SearchPath.overrides)
        header = self._get_header_dict(read_text(file)[:512])
        return ConfigResult(self.provider, self.full_path(), OmegaConf.create(data), header)


def found_from(folder: Path, value: Any) -> Any:
    """The value of a key, with each file that it names found from a folder."""
    if isinstance(value, list):
        return [found_from(folder, item) for item in value]
    if isinstance(value, dict) and isinstance(value.get("file"), str):
        return value | {"file": found_from(folder, value["file"])}
    if isinstance(value, str):
        return str(folder / Path(value.replace("\\", "/")).expanduser())
    return value


class _SearchPath(SearchPathPlugin):
    folders: ClassVar[list[Path]] = []
    overrides: ClassVar[Sequence[str]] = ()

    def manipulate_search_path(self, search_path: ConfigSearchPath) -> None:
        for folder in reversed(self.folders):
            search_path.prepend("berthing", f"{TolerantSource.scheme()}://{folder}")


@contextmanager
def searching(config_dir: str | Path | None) -> Iterator[None]:
    """Make Hydra look in the user's folder first, so that their files win over shipped ones."""
    folders = [SHIPPED]
    if config_dir is not None:
        if not Path(config_dir).is_dir():
            raise InputError(
                f"the config folder {config_dir} does not exist; give the folder that holds port/ or ship/"
            )
        folders.insert(0, Path(config_dir).resolve())
    for plugin in (TolerantSource, _SearchPath):
        Plugins.instance().register(plugin)
    before, _SearchPath.folders = _SearchPath.folders, folders
    try:
        yield
    finally:
        _SearchPath.folders, _SearchPath.overrides = before, ()


def user_folder() -> Path | None:
    """The folder that `searching` was given, while it lasts."""
    return _SearchPath.folders[0] if len(_SearchPath.folders) > 1 else None


def heed_overrides(overrides: Sequence[str]) -> None:
    """Until `searching` ends, read each file so that these can reach into it."""
    _SearchPath.overrides = overrides
