"""Many systems advanced by the same equal steps, with a verdict on the error of each.

An adaptive solver slows to the pace of its hardest member, and a sampler proposes a few absurd
members in every batch. Here nobody waits: the caller solves again only those that failed.
"""

from collections.abc import Callable

import numpy as np

from .._inputs import Array
from .adaptive import error_floor
from .dormand_prince import ERRORS, NODES, STEP, WEIGHTS, interpolation_weights, step_error


def equal_steps(
    f: Callable[[float, Array, Array], None],
    y: Array,
    t: Array,
    steps: int,
    inputs: int,
    rows: list[int],
) -> tuple[Array, Array, Array]:
    """Cross `t` in `steps` steps of the eighth-order Dormand-Prince method.

    `y` has a column for each member. ``f(t, y, out)`` writes all the slopes to `out`, and is given
    only the first `inputs` rows; the others are running integrals.

    Returns the final state, the sum of `rows` at each time after the first, and each member's
    largest estimated relative error in one step, which is NaN if the member blew up.
    """
    members = y.shape[1]
    h = (t[-1] - t[0]) / steps
    position = (t[1:] - t[0]) / h
    within = np.minimum(np.ceil(position - 1e-9), steps).clip(1) - 1
    cuts = np.searchsorted(within, np.arange(steps + 1))
    blend, weights = h * interpolation_weights(position - within), h * WEIGHTS
    finish = h * np.vstack([STEP[:13], ERRORS])

    slopes, state = np.zeros((16, *y.shape)), np.empty((inputs, members))
    flat, moved = slopes.reshape(16, -1), state.reshape(-1)
    floor, worst = 1e6 * error_floor(y), np.zeros(members)
    total = np.empty((len(t) - 1, members))
    f(t[0], y[:inputs], slopes[0])
    for k in range(steps):
        due = slice(cuts[k], cuts[k + 1])
        times = np.minimum(t[0] + (k + NODES) * h, t[-1])
        for s in range(1, 16 if due.stop > due.start else 13):
            np.matmul(weights[s, :s], flat[:s, : inputs * members], out=moved)
            state += y[:inputs]
            f(times[s], state, slopes[s])
        total[due] = y[rows].sum(axis=0) + blend[due] @ slopes[:, rows].sum(axis=1)
        ends = (finish @ flat[:13]).reshape(3, *y.shape)
        new = y + ends[0]
        ends[1:] /= np.maximum(np.abs(y), np.abs(new)) + floor
        worst = np.maximum(worst, step_error(ends[1:]))
        y, slopes[0] = new, slopes[12]
    return y, total, worst
