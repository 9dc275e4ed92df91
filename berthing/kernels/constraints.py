"""A track's constraints and costs. `kernels.programme` gives their order."""

from math import ceil, inf, tau

import numpy as np

from berthing.kernels.jit import inner, kernel, routine
from berthing.kernels.layout import PSI, SETTINGS, Fields, Floats
from berthing.kernels.programme import HORIZON_L, OUTPUTS, WHOLE_TRACK, Point, Programme, Transcription
from berthing.kernels.qp import finite, violation
from berthing.kernels.shooting import decode_segment
from berthing.kernels.terms import along, every, tabulate


@inner
def _weighed(target: Fields, error: float) -> tuple[float, float]:
    """A constraint's value, and its squared violation."""
    value = error * target.weight
    return value, violation(value, target.floor, target.ceiling) ** 2


@routine
def rows_of(problem: Transcription, z: Floats, track: Floats, substeps: int) -> Floats:
    commands = np.empty(((len(track) - 2) // substeps + 1, len(problem.coding)))
    for segment in range(len(commands)):
        decode_segment(problem.coding, z[1 + segment * problem.width :], commands[segment])
    dt, t_f = problem.segment_s / substeps, z[0] * problem.segment_s
    return tabulate(problem.model.servos, commands, track, substeps, dt, t_f)


@kernel
def evaluate(nlp: Programme, z: Floats, track: Floats, substeps: int, most: float) -> Point:
    """The constraints and the costs of the track of z, which has `substeps` steps to a segment.

    Where that is finer than the search's, each step of the search takes the least margins of the samples
    nearest to it. If the end state's squared violation alone is over `most`, no margin is looked for and it
    is infinite.
    """
    targets, stride = nlp.targets, substeps / nlp.problem.substeps
    steps = max(ceil((len(track) - 1) / stride - 1e-9), 1)
    count, squares, costs = OUTPUTS + steps * nlp.groups, 0.0, 0.0
    values, found = np.empty(count), np.zeros((count, 2), np.int64)
    for i in range(count):
        values[i] = HORIZON_L
    for i in range(OUTPUTS):
        error = track[-1, i] - targets[i].aim
        values[i], square = _weighed(targets[i], error - tau * np.rint(error / tau) if i == PSI else error)
        squares += square
    if not (squares <= most and finite(squares)):
        return Point(z, track, values, found, inf, 0.0)
    rows = rows_of(nlp.problem, z, track, substeps)
    for term in nlp.terms:
        whole = term.window == WHOLE_TRACK
        seen = rows if term.groups and not whole else every(rows, round(term.window * stride))
        out, contacts = along(term, seen)
        # Orders jump, so a sample that depends on them belongs to the step that it lies in.
        lead = 1 - 1e-9 if term.reads >> SETTINGS else 0.5
        for k in range(1, len(out) + 1):
            costs += 0.0 if term.groups else out[k - 1, 0]
            step = (max(int(k / stride + lead), 1) + term.window - 1) // term.window * term.window
            first = OUTPUTS + term.first + (0 if k == len(out) or step >= steps else step * nlp.groups)
            for group in range(term.groups):
                i = first + group
                value = (out[k - 1, group] - targets[i].aim) * targets[i].weight
                if not value >= values[i]:
                    values[i], found[i, 0], found[i, 1] = (
                        value,
                        len(rows) - 1 if whole else k,
                        contacts[k - 1, group],
                    )
    for i in range(OUTPUTS, count):
        squares += 0.0 if values[i] >= 0 else values[i] ** 2
    return Point(z, track, values, found, squares if finite(squares + costs) else inf, costs)
