"""The wind's ten harmonics for a type of ship, by Blendermann (1994), checked only second-hand."""

from typing import Any, NamedTuple

import numpy as np
from pydantic import ConfigDict

from berthing.physics.wind import HARMONICS, Windage
from berthing.record import Number, Positive, Record, in_own_units

# The side force acts this many lengths further forward for each radian that the wind draws ahead of the beam.
_LEVER = 0.18


class Drag(NamedTuple):
    """CDt abeam, CDlAF from ahead and from astern, and the cross-force parameter δ."""

    beam: float
    bow: float
    stern: float
    delta: float


class _Areas(Record):
    model_config = ConfigDict(extra="ignore")

    AL_m2: Positive | None = None
    AT_m2: Positive | None = None
    C_m: Number | None = None


def windage_of(
    given: Any, usual: dict[str, float], drag: Drag, overall: float, L: float
) -> tuple[dict[str, Any], list[str]]:
    """The keys of a windage, and which of them are the `usual` ones. Harmonics that are given stand."""
    own = _Areas.parse(given, "particulars.windage").model_dump(exclude_none=True)
    fields = in_own_units(given, Windage.model_fields) | usual | own
    if all(fields.get(key) is None for key in HARMONICS):
        fields |= _harmonics(drag, fields["AT_m2"] / fields["AL_m2"], fields["C_m"] / L, overall / L)
    return fields, [key for key in usual if key not in own]


def _harmonics(drag: Drag, front: float, centre: float, overall: float) -> dict[str, float]:
    """By least squares. `front` is AT/AL, and the centre and the length overall are over L."""
    gamma = np.radians(np.arange(0.5, 180))
    along = np.where(gamma < np.pi / 2, drag.bow, drag.stern)
    D = 1 - drag.delta / 2 * (1 - along * front / drag.beam) * np.sin(2 * gamma) ** 2
    X, Y = -along * np.cos(gamma) / D, drag.beam * np.sin(gamma) / D
    N = (centre - _LEVER * overall * (gamma - np.pi / 2)) * Y
    series = (X, np.cos, (0, 1, 3, 5)), (Y, np.sin, (1, 3, 5)), (N, np.sin, (1, 2, 3))
    terms = [np.linalg.lstsq(wave(np.outer(gamma, orders)), force)[0] for force, wave, orders in series]
    return dict(zip(HARMONICS, np.concatenate(terms).round(6).tolist(), strict=True))
