"""Where a run or a sweep writes."""

import hashlib
import re
from pathlib import Path

from hydra.core.hydra_config import HydraConfig

# Overrides that change no result, so that a sweep resumes in its folder whatever they are.
_INCIDENTAL = re.compile(r"[+~]*(hydra[./]|threads=|figures=)")


def run_folder() -> Path:
    folder = Path(HydraConfig.get().runtime.output_dir)
    return folder.relative_to(Path.cwd()) if folder.is_relative_to(Path.cwd()) else folder


def sweep_folder(overrides: list[str], config_dir: str | None) -> str:
    """The same sweep gets the same folder, so that running it again finishes it."""
    defining = [text for text in overrides if not _INCIDENTAL.match(text)]
    digest = hashlib.sha256(repr((defining, config_dir)).encode()).hexdigest()[:8]
    words = re.sub(r"[^A-Za-z0-9]+", "-", " ".join(defining)).strip("-")[:60] or "default"
    return f"outputs/sweeps/{words}-{digest}"
