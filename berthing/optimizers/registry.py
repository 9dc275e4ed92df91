"""Each optimizer by its name."""

from importlib import import_module

from berthing.optimizers.interface import Search, Task
from berthing.optimizers.settings import Settings


def search(settings: Settings, task: Task) -> Search:
    """The optimizer `name` is the function `search` of `optimizers/<name>/search.py`."""
    return import_module(f"berthing.optimizers.{settings.name}.search").search(settings, task)
