"""What goes wrong in a run."""

from berthing.record import Count, NonNegative, Record, Whole


class Upsets(Record):
    """How many runs, their seed, and one standard deviation of each error."""

    runs: Count
    seed: Whole
    turbulence: NonNegative
    start_error_m: NonNegative | None
    start_error_deg: NonNegative
    coefficient_error: NonNegative
