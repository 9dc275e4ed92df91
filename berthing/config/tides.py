"""The tide that lifts a refusal for want of water, and advice on one. Each is tried before it is given."""

from collections.abc import Callable

from berthing.config.compose import Config
from berthing.errors import InputError
from berthing.scenario.depth.needs import HIGHEST_TIDE_M
from berthing.scenario.depth.shoals import ShoalError
from berthing.scenario.port import Port

# Raises InputError if a config leaves no plan.
Check = Callable[[Config], object]

_MOST_TIDES = 8


def _refusal(config: Config, check: Check, **keys: object) -> InputError | None:
    """That of the config with other keys of its port."""
    try:
        check(config | {"port": config["port"] | keys})
    except InputError as error:
        return error
    return None


def clearing_tide(config: Config, check: Check, tide_m: float) -> tuple[float, bool]:
    """The tide, raised for each shoal in turn, and whether nothing is then refused."""
    for _ in range(_MOST_TIDES):
        refusal = _refusal(config, check, tide_m=tide_m)
        higher = refusal.tide_m if isinstance(refusal, ShoalError) else None
        if higher is None or not tide_m < higher <= HIGHEST_TIDE_M:
            return tide_m, refusal is None
        tide_m = higher
    return tide_m, False


def with_advice(fault: str, tide_m: float, port: Port, config: Config, check: Check) -> str:
    """A fault that `tide_m` lifts, with the tide that clears the whole way and what soundings would do."""
    advice = []
    if (higher := clearing_tide(config, check, tide_m)[0]) > tide_m:
        advice.append(f"Other shoals need more than that: it takes port.tide_m={higher:g} to clear them.")
    if port.nautical and not config["port"].get("soundings"):
        if not (refusal := _refusal(config, check, soundings=True)):
            advice.append("The chart's soundings show enough water: port.soundings=true lifts this refusal.")
        elif not fault.startswith(left := str(refusal).splitlines()[0]):
            advice.append(f"With port.soundings=true this is what remains: {left}.")
    if not (port.depths and port.depths.zones):
        advice.append("Water known to be deeper, such as a berth's pocket, can be given in port.depth_zones.")
    return "\n".join([fault, *advice])
