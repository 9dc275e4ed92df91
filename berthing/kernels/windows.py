"""Many short stretches of logged runs side by side, each under its own controls and wind."""

import numpy as np

from berthing.kernels.jit import kernel
from berthing.kernels.lanes import get_lane, put, put_lane
from berthing.kernels.layout import ENERGY, LANES, WIDE, Floats, Model
from berthing.kernels.rk4 import AIR_EAST, AIR_NORTH, STEP, apply_commands, block_rows, command, load, step


@kernel
def integrate_windows(
    model: Model, starts: Floats, commands: Floats, air: Floats, dt: float, every: int
) -> Floats:
    """Window i's state after each `every` steps, from the sample starts[i].

    Its step k lasts `dt`, under commands[i, k] and the air's velocity air[i, k].
    """
    count, steps = commands.shape[:2]
    w, states = np.zeros(block_rows(model), WIDE), np.empty((count, steps // every, ENERGY))
    put(w, STEP, dt)
    for low in range(0, count, LANES):
        lanes = min(LANES, count - low)
        for lane in range(lanes):
            load(w, model, lane, starts[low + lane])
        for k in range(steps):
            for lane in range(lanes):
                command(w, lane, commands[low + lane, k])
                put_lane(w, AIR_NORTH, lane, air[low + lane, k, 0])
                put_lane(w, AIR_EAST, lane, air[low + lane, k, 1])
            apply_commands(w, model)
            step(w, model)
            if (k + 1) % every == 0:
                for lane in range(lanes):
                    for row in range(ENERGY):
                        states[low + lane, k // every, row] = get_lane(w, row, lane)
    return states
