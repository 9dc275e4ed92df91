"""The depth below chart datum that a ship needs: its draught and a keel clearance, less the tide."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field

from berthing.record import NonNegative, Number, Positive, Record

HIGHEST_TIDE_M = 20
Tide = Annotated[Number, Field(ge=-HIGHEST_TIDE_M, le=HIGHEST_TIDE_M)]
_KEEL_CLEARANCE_D = 0.1


def keel_clearance(draft_m: float, stated_m: float | None, under_way_m: float | None = None) -> float:
    """The water to be kept under the keel of a ship at rest, which is no less than that under way."""
    return max(_KEEL_CLEARANCE_D * draft_m if stated_m is None else stated_m, under_way_m or 0.0)


class DepthKeys(Record):
    """The keys of a port that say what its depths mean for a ship."""

    depth_m: Positive | None = None
    tide_m: Tide = 0.0
    keel_clearance_m: NonNegative | None = None
    min_keel_clearance_m: NonNegative | None = None
    soundings: bool = False

    @classmethod
    def of(cls, port: Mapping[str, Any]) -> "DepthKeys":
        return cls.parse({key: port[key] for key in cls.model_fields if key in port}, "port")

    def under_keel_m(self, draft_m: float) -> float:
        return keel_clearance(draft_m, self.keel_clearance_m, self.min_keel_clearance_m)

    def needed_m(self, draft_m: float) -> float:
        return draft_m + self.under_keel_m(draft_m) - self.tide_m

    def settled(self, draft_m: float, at_berth_m: float | None) -> tuple[float | None, tuple[str, ...]]:
        """The depth for handling, which defaults to that at the berth, and notes on all that was assumed."""
        under = self.under_keel_m(draft_m)
        own = under in (self.keel_clearance_m, self.min_keel_clearance_m)
        clearance = "" if own else " (a tenth of the draught; port.keel_clearance_m sets it)"
        tide = "" if "tide_m" in self.model_fields_set else " (port.tide_m sets it)"
        safe = (
            f"safe water has {self.needed_m(draft_m):.2f} m or more below chart datum: a draught of"
            f" {draft_m:.4g} m and a keel clearance at rest of {under:.2f} m{clearance}, less a tide of"
            f" {self.tide_m:g} m{tide}"
        )
        if self.depth_m or at_berth_m is None:
            return self.depth_m, (safe,)
        depth_m = round(at_berth_m + self.tide_m, 6)
        return depth_m, (
            safe,
            f"the ship handles throughout as in {depth_m:.4g} m of water, the depth at the berth with the"
            " tide; port.depth_m sets that",
        )
