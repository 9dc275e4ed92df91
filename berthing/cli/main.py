"""`berthing <command> [key=value ...]`."""

import argparse
import atexit
import gc
import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from berthing.cli import drawing
from berthing.cli.status import BAD_INPUT, FAILED, INTERRUPTED, explain
from berthing.errors import InputError

# What each command does, and an example. Its module in `cli.commands` and its config bear its name.
COMMANDS = {
    "optimize": ("plan a berthing or unberthing; with -m, a sweep of them", "port=ariake wind=15ms"),
    "verify": ("replay a saved plan and report its margins", "plan=outputs/.../plan.json"),
    "check": ("draw a port and say what is wrong with it", "--config-dir my_conf port=my_port"),
    "view": ("draw a port file whole, with a page on which to place the berth", "file=US5MA11M.000"),
    "sweep": ("run a sweep in parallel, one trial to a core", "port=nanko,ariake 'seed=range(10)'"),
    "export": ("write a plan as a report, an animation, GeoJSON or KML", "plan=outputs/.../plan.json"),
    "overlay": ("draw several plans on one chart", "'plans=[a/plan.json,b/plan.json]'"),
    "wind_limit": ("find the strongest wind with a verified plan", "port=nanko 'directions=[137]'"),
    "operability": (
        "find in what wind, with which tugs and how often a berth can be used",
        "port=nanko 'tugs=[none,two]' maneuver=both wind_record=wind.txt",
    ),
    "tradeoff": ("trace time against energy, a cost or the speed of an impact", "port=nanko"),
    "track": ("follow a plan with feedback through gusts", "plan=outputs/.../plan.json runs=100 seed=0"),
    "failures": ("try every failure at every moment of a plan", "plan=outputs/.../plan.json"),
    "overpass": (
        "print the query that fetches a harbour from OpenStreetMap",
        "'box=[34.65,135.17,34.71,135.25]'",
    ),
    "trials": ("run a ship's turning circles, zigzags and crash stop", "ship=ferry"),
    "estimate": ("write a ship file from main particulars", "particulars=ferry"),
    "replay_log": ("compare the model with measured runs", "ship=esso_osaka_3m log=my_logs"),
    "fit": ("fit a ship to measured runs", "ship=esso_osaka_3m log=my_logs file=my_conf/ship/fitted.yaml"),
    "reproduce": ("run the paper's studies and set our figures beside its own", "'optimizers=[guided]'"),
    "benchmark": ("measure speed and plans", "'parts=[kernels]'"),
}
# More than a command's imports make.
_OBJECTS_PER_COLLECTION = 500_000


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    if not arguments or arguments[0] in ("-h", "--help"):
        listing = "\n".join(f"  {name:<12}{about}" for name, (about, _) in COMMANDS.items())
        print(
            f"usage: berthing <command> [key=value ...]\n\n{listing}\n\n`berthing <command> --help` lists its"
            " keys."
        )
        return 0 if arguments else BAD_INPUT
    return run(arguments[0].replace("-", "_"), arguments[1:])


def run(command: str, argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A degree sign or a port's name must not end a run on a terminal that cannot show it.
        sys.stdout.reconfigure(errors="replace")
    # The matrices are small: BLAS threads only slow them, and fight with a sweep's workers.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # pydantic would read the metadata of every installed package to look for some.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    try:
        if command not in COMMANDS:
            raise InputError(f"there is no command '{command}'; choose from {', '.join(COMMANDS)}")
        parser = _parser(command)
        arguments = parser.parse_intermixed_args(argv)
        with drawing.started_for(command, arguments), _seldom_collecting():
            # Hydra is slow to import, and the listing does without it.
            from berthing.cli.launch import launch

            return launch(command, arguments, parser.format_help())
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        return FAILED
    except (InputError, OSError) as error:
        print(f"error: {explain(error)}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """Imports make many objects and no garbage, and searching them for some takes a sixth of a short run."""
    before = gc.get_threshold()
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    # The last collection would free only what the system is about to take back.
    atexit.register(gc.freeze)
    try:
        yield
    finally:
        gc.set_threshold(*before)


def _parser(command: str) -> argparse.ArgumentParser:
    about, example = COMMANDS[command]
    parser = argparse.ArgumentParser(
        f"berthing {command}",
        description=about,
        add_help=False,
        epilog=f"example: berthing {command} {example}",
    )
    parser.add_argument("overrides", nargs="*", metavar="key=value", help="Hydra overrides")
    parser.add_argument("-h", "--help", action="store_true", help="show this help and the keys")
    parser.add_argument(
        "-cd", "--config-dir", metavar="FOLDER", help="a folder of your own port/, ship/, ... files"
    )
    parser.add_argument(
        "-c", "--cfg", choices=["job", "hydra", "all"], help="show the config instead of running"
    )
    if command in ("optimize", "sweep"):
        parser.add_argument(
            "-m", "--multirun", action="store_true", help="run every combination of the overrides"
        )
    return parser
