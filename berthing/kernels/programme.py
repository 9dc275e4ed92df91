"""The layouts of a search's arrays: its unknowns, its constraints and its points."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from berthing.kernels.layout import ENERGY, Floats, Ints, Model, numbers
from berthing.physics.equations import Fields

# How a command follows from its segment's unknowns x = z[column] and y = z[partner]: as offset + scale·x;
# with x as a signed square; or as the size or the direction of the vector (x, y).
LINEAR, ROOT, MAGNITUDE, DIRECTION = range(4)
CODING = np.dtype([*((name, np.int64) for name in ("law", "column", "partner")), *numbers("offset scale")])


class Transcription(NamedTuple):
    """A manoeuvre as unknowns z: t_f in segments, then `width` numbers for each segment's commands."""

    model: Model
    coding: Fields  # a row of CODING for each control
    carried: Ints  # the rows of a sample on which the forces depend; the others only add up
    nudges: Floats  # a finite-difference step for each of those
    segment_s: float
    substeps: int
    width: int


# A margin or a cost, as `conditions.terms.Terms` packs it. Kernels call the function at `address` on `data`,
# and so know none by name. A margin has `groups` values, from group `first` on, and a cost has none. There is
# one value for each `window` steps. The bits of `reads` and `reads_before` mark the columns that it reads.
TERM = np.dtype(
    [(name, np.int64) for name in ("address", "data", "first", "groups", "window", "reads", "reads_before")]
)
# The window of a term that is given only the first and the last row.
WHOLE_TRACK = 1 << 30
# A term is called on the rows of a track in turn; on pairs of rows that have nothing to do with each other;
# or on pairs that are nudged from a contact that it has found.
ALONG, APART, AGAIN = range(3)

# A constraint's value is (x − aim)·weight, and should lie between its floor and its ceiling.
TARGET = np.dtype(numbers("aim weight floor ceiling"))
# The constraints begin with the last state. Each group's margin follows: at the end, and then at every step
# after the start.
OUTPUTS = ENERGY
# Margins wider than this many ship lengths are not looked for: few steps move the ship so far.
HORIZON_L = 0.125


class Point(NamedTuple):
    """One z with its track, its constraints' values, their squared violation, and its costs in seconds.

    `found` has, for each constraint, the sample at which it is tightest and the contact that its term named.
    """

    z: Floats
    track: Floats
    values: Floats
    found: Ints
    squares: float
    costs: float


class Bounds(NamedTuple):
    """The box round the unknowns, and which of them make the forces jump as they change sign."""

    lower: Floats
    upper: Floats
    jumps: NDArray[np.bool_]


class Programme(NamedTuple):
    """The nonlinear programme."""

    problem: Transcription
    terms: Fields  # rows of TERM
    groups: int
    nudges: Floats  # a finite-difference step for each column of a term's rows
    targets: Fields
    bounds: Bounds
    start: Floats
