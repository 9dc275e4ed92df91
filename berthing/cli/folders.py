"""Where a run or a sweep writes."""

import hashlib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig

from berthing.output.tables import write_csv

# Overrides that change no result, so that a sweep resumes in its folder whatever they are.
_INCIDENTAL = re.compile(r"[+~]*(hydra[./]|threads=|figures=)")


@dataclass(frozen=True)
class RunFolder:
    """`formats` are those of its figures. Writers are slow to import, so a refusal does without them."""

    path: Path
    formats: Sequence[str]

    def set_aside(self, *patterns: str) -> None:
        from berthing.output.run import set_aside

        set_aside(self.path, patterns)

    def save_table(self, name: str, table: Any) -> None:
        write_csv(table, self.path / f"{name}.csv")

    def save_figure(self, name: str, figure: Any) -> None:
        from berthing.output.figures.style import save_figure

        save_figure(figure, self.path / name, self.formats)

    def __str__(self) -> str:
        return str(self.path)


def run_folder() -> Path:
    folder = Path(HydraConfig.get().runtime.output_dir)
    return folder.relative_to(Path.cwd()) if folder.is_relative_to(Path.cwd()) else folder


def sweep_folder(overrides: list[str], config_dir: str | None) -> str:
    """The same sweep gets the same folder, so that running it again finishes it."""
    defining = [text for text in overrides if not _INCIDENTAL.match(text)]
    digest = hashlib.sha256(repr((defining, config_dir)).encode()).hexdigest()[:8]
    words = re.sub(r"[^A-Za-z0-9]+", "-", " ".join(defining)).strip("-")[:60] or "default"
    return f"outputs/sweeps/{words}-{digest}"
