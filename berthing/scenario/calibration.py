"""What a fit has learnt about a ship's logs rather than about the ship."""

from typing import Annotated

from pydantic import Field

from berthing.record import Bearing, Named, Number, Record

WIND_DIRECTION = "wind_from_deg"


class Calibration(Record):
    """Corrections for comparing the model with logs. Plans do not use them.

    Each of `offsets` is added to the logged angle of that key: the wind's direction, or a control.
    The water of the trials drifts at `wind_drift` times the wind's recent mean velocity.
    """

    wind_drift: Annotated[Number, Field(ge=-0.1, le=0.1)] = 0.0
    offsets: Named[Bearing] = Field(default={}, validate_default=True)

    def froude_scaled(self, ratio: float) -> "Calibration":
        return self
