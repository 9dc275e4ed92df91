"""What a survey's values mean: which way is positive, in what unit, and from what datum."""

from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from berthing.errors import InputError
from berthing.readers.depth.request import Reader, Sign, SurveyFile
from berthing.readers.tables.fills import far_apart, fills
from berthing.readers.tables.headings import CHART_DATUM, Heading, parse_heading
from berthing.readers.tables.keys import beside_file, question
from berthing.readers.tables.quantities import Quantity
from berthing.units import Array, size_of

__all__ = ["CHART_DATUM", "DEPTH", "Vertical", "to_depths"]

DEPTH = Quantity("depth", "depth", "m", least_fill=99)
BESIDE_SURVEY = beside_file("survey")
# No sea near a harbour is this deep, and such figures stand for no value.
_FILLS_FROM_M = 9000
# The shallows of a port are hardly this deep. Twice as much is doubted whatever the file says.
_DEEP_M, _SHALLOWS = 100, 0.05
# One depth far beyond all others may be a mark for no value, if it is this deep.
_APART_M = 50


@dataclass(frozen=True)
class Vertical:
    """What a file itself says. With `certain`, its format fixes the sign and is made for charting.

    `unknown` are the words that were not understood, and `hinted` is a unit of which only its titles speak.
    """

    positive: Sign | None = None
    unit: str | None = None
    datum: str | None = None
    certain: bool = False
    unknown: tuple[str, ...] = ()
    hinted: str | None = None

    @classmethod
    def named(cls, *texts: str) -> "Vertical":
        """From the words of a band's name, its unit or its datum, as in `depth_ft_mllw`."""
        return cls.of(parse_heading(" ; ".join(texts), DEPTH))

    @classmethod
    def of(cls, heading: Heading) -> "Vertical":
        unclear = [*heading.units.values()] if len(heading.units) > 1 else []
        unit = heading.unit or (heading.scaled("m") if heading.scale else None)
        return cls(cast(Sign, heading.sense), unit, heading.datum, unknown=(*heading.unknown, *unclear))


def to_depths(values: Array, said: Vertical, in_feet: bool, given: SurveyFile, reader: Reader) -> None:
    """Turn values into metres below chart datum, in place. All that has two readings is asked at once."""
    name, unit = given.file.name, given.unit or said.unit or "m"
    if not (metres := size_of(unit, "m")):
        raise InputError(f"port.survey: '{unit}' is no unit of length; write m, dm, cm, ft or fathom")
    values[fills(values, DEPTH.least_fill, given.missing)] = np.nan
    values[np.abs(values) >= _FILLS_FROM_M / metres] = np.nan
    above, below = np.count_nonzero(values > 0), np.count_nonzero(values < 0)
    if not above + below:
        raise InputError(f"port.survey: {name} has no depth near the port; check the file, and the berth")
    # The sign by which a file is all or mostly water, once its zero is brought to chart datum.
    wet: Sign = "down" if above > below else "up"
    if said.positive == "up" and np.nanmedian(values) * metres < -(given.datum_m or 0):
        wet = "up"
    positive = given.positive or said.positive or wet
    as_charted = said.certain or said.positive == positive == "down"
    unsettled = given.datum_m is None and said.datum != CHART_DATUM

    doubts: dict[str, dict[str, Any]] = {}
    span = f"its values run from {np.nanmin(values):.4g} to {np.nanmax(values):.4g}"
    sign_is_clear = said.certain or (said.positive == wet if said.positive else not (above and below))
    if not (given.positive or sign_is_clear):
        doubts[f"{span}, and may be depths (positive: down) or heights (positive: up)"] = {"positive": "down"}
    if not given.unit and (said.hinted or (in_feet and not said.unit)):
        cause = f"its titles speak of {said.hinted}" if said.hinted else "it does not keep to metres"
        doubts[f"{cause}, so its depths may be in m, ft or another unit"] = {"unit": said.hinted or "ft"}
    if said.unknown and (unsettled or not given.unit):
        cause = (
            f"the meaning of '{' '.join(said.unknown)}' is not known, and may change the unit or the datum"
        )
        doubts[cause] = {"unit": given.unit or said.hinted or unit, "datum_m": given.datum_m or 0}
    if unsettled and (said.datum or (reader.request.datum_matters and not as_charted)):
        datum = f"it counts from {said.datum}" if said.datum else "it does not say what it counts from"
        doubts[f"{datum}; datum_m is the height of its zero above chart datum"] = {"datum_m": 0}

    factor = metres * (1 if positive == "down" else -1)
    values *= factor
    values -= given.datum_m or 0.0
    if not (doubts or said.certain):
        doubts = _implausible(values, said, given, positive, factor)
    if doubts:
        keys = given.model_dump(exclude={"file"}, exclude_defaults=True, mode="json")
        keys |= {key: value for own in doubts.values() for key, value in own.items()}
        cause = f"port.survey: {name} can be read in more than one way: {'; and '.join(doubts)}"
        raise question(cause, keys, BESIDE_SURVEY, "with the values that are true of it")
    zero = f"a zero {given.datum_m:g} m above chart datum" if given.datum_m else CHART_DATUM
    reader.notes.append(
        f"{name} is read as {'depths below' if positive == 'down' else 'heights above'} {zero}, in"
        f" {unit}: {np.nanmin(values):.2f} to {np.nanmax(values):.2f} m of water near the port"
    )
    if unsettled and (said.certain or not as_charted):
        reader.warnings.append(
            f"{name} does not say what its depths count from, and its zero is taken as chart datum; give"
            " datum_m beside the file in port.survey to settle that"
        )


def _implausible(
    depths: Array, said: Vertical, given: SurveyFile, positive: Sign, factor: float
) -> dict[str, dict[str, Any]]:
    """Doubts that the depths themselves raise, whatever the file says."""
    deepest = np.nanmax(depths)
    some = depths.ravel()[:: depths.size // 100_000 + 1]
    shallows = np.nanquantile(np.append(some, deepest), _SHALLOWS)
    stated = said.positive and (given.unit or said.unit)
    # Taken for heights above a zero so far down, its values would be water too.
    as_heights = (
        positive == "down" and not (said.positive or given.positive) and shallows < -2 * (given.datum_m or 0)
    )
    if (as_heights or shallows > _DEEP_M * (2 if stated else 1)) and not (given.unit and given.positive):
        cause = (
            f"so read, it has {shallows:.0f} m of water or more all round the port, which suggests heights"
        )
        # A zero far from chart datum is that of a lake or a river, whose bed is given as a height.
        heights = abs(given.datum_m or 0) > shallows / 4
        counted = not (heights or said.unit or np.nanmax(some % 1, initial=0))
        smaller = "dm" if shallows < 300 else "cm" if shallows < 3000 else "mm"
        unit = given.unit or (smaller if counted else said.unit or "m")
        keys = {"positive": "up" if heights else positive, "unit": unit}
        return {f"{cause} (positive: up) or another unit, such as dm or cm": keys}
    if given.missing is None and far_apart(depths, _APART_M).any():
        mark = float(f"{(deepest + (given.datum_m or 0)) / factor:.6g}")
        cause = f"{mark:g} lies far from all its other values, and may stand for none (if not, missing: [])"
        return {cause: {"missing": [mark]}}
    return {}
