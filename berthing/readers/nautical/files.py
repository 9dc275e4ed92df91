"""Which of a port's files are nautical charts, and which files make up each cell."""

import re
import sqlite3
import zipfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path, PurePosixPath

from berthing.errors import InputError
from berthing.readers.archives import SIDECARS, unpack
from berthing.readers.nautical.classes import NAMED_LAYERS
from berthing.readers.text import MOST_BYTES, check_size, read_bytes

_LAYER_FILES = (".shp", ".geojson", ".json")
_CONVERTED = (*_LAYER_FILES, ".gpkg")
_MOST_UNZIPPED = 10 * MOST_BYTES
_MOST_FILES = 50_000
_WATER = ("DEPARE", "DRGARE")
_CLASS = re.compile(rf"(?<![A-Z])({'|'.join(sorted(NAMED_LAYERS))})(?![A-Z])")


def class_named(layer: str) -> str | None:
    """The object class in the name of a converted layer, such as `US5WA22M_DEPARE_polygon`."""
    found = _CLASS.search(layer.upper())
    return found[0] if found else None


def _numbered(name: str) -> bool:
    """Whether a file is a base cell or an update. An exchange set's CATALOG.031 is neither."""
    return bool(re.fullmatch(r"(?!CATALOG\.).+\.\d{3}", name.upper()))


def chart_files(paths: list[Path]) -> list[Path]:
    """The files that belong to nautical charts. Layers are a chart only beside depth areas."""
    charts = [path for path in paths if _holds_water(path)]
    folders = {path.parent for path in charts if path.suffix.lower() in _LAYER_FILES}
    return [path for path in paths if path in charts or (path.parent in folders and _is_layer(path))]


def _is_layer(path: Path) -> bool:
    return path.suffix.lower() in _LAYER_FILES and bool(
        class_named(path.stem) or path.stem == "DSID" or b"OBJL" in _attributes(path)
    )


def _attributes(layer: Path) -> bytes:
    """The bytes that name a layer's attributes, in capitals."""
    return read_bytes(layer.with_suffix(".dbf") if layer.suffix.lower() == ".shp" else layer).upper()


def _depth_areas(name: str, attributes: bytes) -> bool:
    return b"DRVAL1" in attributes and (class_named(name) in _WATER or b"OBJL" in attributes)


def _holds_water(path: Path) -> bool:
    """A file that cannot be opened is left to the plain readers, which say why."""
    ending = path.suffix.lower()
    try:
        if path.is_dir():
            return any(_holds_water(file) for file in _within(path))
        if ending == ".zip":
            with zipfile.ZipFile(path) as archive:
                names = [PurePosixPath(name) for name in archive.namelist()]
            return any(name.suffix == ".000" or class_named(name.stem) in _WATER for name in names)
        if ending == ".gpkg":
            with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro&immutable=1", uri=True)) as base:
                tables = base.execute("SELECT name, sql FROM sqlite_master WHERE type = 'table'").fetchall()
            return any(_depth_areas(name, str(columns).upper().encode()) for name, columns in tables)
        if ending in _LAYER_FILES:
            return _depth_areas(path.stem, _attributes(path))
    except (OSError, zipfile.BadZipFile, sqlite3.Error, InputError):
        return False
    return _numbered(path.name)


def _kept_as(name: str) -> str | None:
    wanted = not name.startswith(".") and (_numbered(name) or name.lower().endswith(_CONVERTED + SIDECARS))
    return name if wanted else None


def _within(folder: Path) -> Iterator[Path]:
    for count, file in enumerate(folder.rglob("*")):
        if count > _MOST_FILES:
            raise InputError(f"{folder} holds over {_MOST_FILES:,} files; name the cells themselves")
        if _kept_as(file.name) and file.is_file():
            yield file


def gather(paths: list[Path], scratch: Path) -> list[tuple[str, list[Path]]]:
    """Each cell's name and files: a base cell and then its updates, or layers converted from one.

    What has to be unpacked goes to `scratch`.
    """
    files: list[Path] = []
    for i, path in enumerate(paths):
        if path.is_dir():
            files += sorted(_within(path))
            continue
        check_size(path, _MOST_UNZIPPED)
        if path.suffix.lower() == ".zip":
            folder = scratch / f"archive{i}" / path.stem
            files += unpack(path, folder, _kept_as, _MOST_UNZIPPED, _MOST_FILES)[0]
        elif _numbered(path.name):
            beside = path.parent.iterdir()
            files += sorted(
                one for one in beside if _numbered(one.name) and one.stem.upper() == path.stem.upper()
            )
        else:
            files.append(path)
    files = list(dict.fromkeys(files))
    cells: dict[str, list[Path]] = {}
    layers: dict[Path, list[Path]] = {}
    for file in files:
        if _numbered(file.name):
            cells.setdefault(file.stem.upper(), []).append(file)
        elif file.suffix.lower() in _CONVERTED:
            layers.setdefault(file if file.suffix.lower() == ".gpkg" else file.parent, []).append(file)
    return [
        *((name, _in_order(name, own)) for name, own in cells.items()),
        *((place.name, own) for place, own in layers.items() if any(map(_holds_water, own))),
    ]


def _in_order(name: str, files: list[Path]) -> list[Path]:
    """An exchange set may keep each update in a folder of its own, and a cell may be given twice."""
    numbered: dict[str, Path] = {}
    for file in sorted(files, key=lambda file: file.suffix):
        first = numbered.setdefault(file.suffix, file)
        if first != file and read_bytes(first) != read_bytes(file):
            raise InputError(f"port.obstacles holds two different files named {file.name}; keep the newer")
    if ".000" not in numbered:
        raise InputError(f"{files[0].name} is only an update; put its base cell {name}.000 beside it")
    return list(numbered.values())
