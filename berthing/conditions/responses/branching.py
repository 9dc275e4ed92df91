"""The margin from touching too fast after a failure within each step of a track, as a search sees it."""

import math
from dataclasses import dataclass

import numpy as np

from berthing.conditions.condition import TIME
from berthing.conditions.responses.search import Moments, Responder
from berthing.kernels.layout import PSI, SETTINGS, Ints, U, V
from berthing.scenario.failures import Failure
from berthing.units import Array

# A branch takes the best of the responses of so many of the nearest moments, within so many lengths.
_NEAREST, REACH_L = 3, 0.6
# Within a step, branches lie this many radians of helm and heading apart, and there are at most so many.
_FAN, _MOST_FANNED = math.radians(2.0), 40


def nearest(poses: Array, known: Array, length: float) -> tuple[Ints, Array]:
    """For each pose, the places of the likest known ones, and how many lengths it is from the first."""
    own, other = (
        np.column_stack([rows[:, :2], length * np.cos(rows[:, PSI]), length * np.sin(rows[:, PSI])])
        for rows in (poses, known)
    )
    distances = np.square(other).sum(axis=1) - 2 * own @ other.T
    places = np.argpartition(distances, range(min(_NEAREST, len(known))), axis=1)[:, :_NEAREST]
    return places, np.linalg.norm(own - other[places[:, 0]], axis=1) / length


@dataclass(frozen=True)
class Branching:
    """A term on rows. A step's contact numbers its worst branch and that one's response, for the gradients.

    While the helm goes over, the coasting tracks fan out widely, and a pier fits between those from a step's
    ends. So a fast ship is also branched at even angles in between. Branch 0 is at the step's end, and
    branch 1 at its beginning, which counts where the orders are new.
    """

    responder: Responder
    poses: Array
    responses: Array
    failure: Failure
    widest: float

    def __call__(self, before: Array, x: Array, contacts: Ints) -> Array:
        scenario, count, again = self.responder.scenario, len(self.responses), contacts[0] >= 0
        size, change = SETTINGS + len(scenario.actuation.controls), x - before
        fans = self._fans(x, change)
        if again:
            steps, numbers, choices = np.arange(len(x)), contacts // count, contacts[:, None] % count
        else:
            tried = np.arange(_MOST_FANNED + 1) - 1 < fans[:, None]
            tried[:, 1] = change[:, size:TIME].any(axis=1)
            steps, numbers = np.nonzero(tried)
            choices = np.zeros((len(steps), 1), int)
        rows = before[steps] + np.where(numbers, (numbers - 1) / fans[steps], 1.0)[:, None] * change[steps]
        at = Moments(rows[:, TIME], rows[:, :size], x[steps, size:TIME]).after(self.failure, scenario)
        margins = np.full(len(steps), -np.inf)
        if not again and self.failure.working(scenario.actuation):
            choices, lengths = nearest(rows, self.poses, scenario.ship.length_m)
            margins[lengths > REACH_L] = self.widest
        chosen = choices[:, 0].copy()
        for choice in choices.T:
            if len(short := np.flatnonzero(margins < self.widest)):
                own = self.responses[choice[short], None]
                found = self.responder.follow(self.failure, at.take(short), own, self.widest)["margin"][:, 0]
                better = found > margins[short]
                margins[short[better]], chosen[short[better]] = found[better], choice[short[better]]
        worst = np.lexsort((margins, steps))[np.searchsorted(steps, np.arange(len(x)))]
        contacts[:] = numbers[worst] * count + chosen[worst]
        return margins[worst]

    def _fans(self, x: Array, change: Array) -> Array:
        """Into how many parts each step is cut. With fractions, branches come and go smoothly."""
        controls = self.responder.scenario.actuation.controls
        slewing = [SETTINGS + i for i in self.failure.jammed if controls[i].rate]
        turned = np.abs(change[:, slewing]).max(axis=1, initial=0.0) + np.abs(change[:, PSI])
        excess = (1 - self.responder.limit / (np.hypot(x[:, U], x[:, V]) + 1e-9)).clip(0.0)
        return np.nan_to_num(turned / _FAN * np.sqrt(excess)).clip(1, _MOST_FANNED)
