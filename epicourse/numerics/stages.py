"""The arithmetic of one Dormand-Prince step for a batch.

Memory traffic sets the speed. So a stage keeps only the flows' rates, the arrays are allocated
once, and a weighted sum reads only the stages that it needs.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from .._inputs import Array
from .dormand_prince import ERRORS, NODES, WEIGHTS, interpolation_weights, step_error

Work = list[Callable[[], object]]

# Where each stage is stored. Stages 4 and 5 overwrite 1 and 2, which are no longer needed by then,
# and this order makes neighbours of the stages in each sum.
_SLOT = np.array([2, 1, 3, 0, 1, 3, *range(4, 14)])
_INTERPOLATED = [0, *range(5, 16)]  # the stages in slots 2 to 13
_CALL = 1000  # adding one row to another costs about this many terms of a matrix product


class Flows(NamedTuple):
    """The equations ``dy/dt = signs @ rates``, where each sign is 0, 1 or -1.

    ``fill(t, y, out)`` writes the rates to the rows in `out`, and may rely on only the `needed`
    rows of `y`.
    """

    fill: Callable[[float, list[Array], list[Array]], None]
    signs: Array
    needed: Sequence[int]


class _Sum(NamedTuple):
    """A weighted sum of stages' rates, and the work that spreads it over the components."""

    weights: Array
    rates: Array
    out: Array
    work: Work

    def add_up(self, h: float) -> None:
        np.dot(h * self.weights, self.rates, self.out)
        for call in self.work:
            call()


def _packed(weights: Array) -> tuple[Array, slice]:
    """Turn weights on the stages into weights on the shortest run of slots that holds them."""
    used = np.flatnonzero(weights)
    first, last = _SLOT[used].min(), _SLOT[used].max()
    packed = np.zeros(last + 1 - first)
    packed[_SLOT[used] - first] = weights[used]
    return packed, slice(first, last + 1)


_STAGE_SUMS = {s: _packed(WEIGHTS[s]) for s in range(1, 16)}
_ERROR_SUMS = [_packed(weights) for weights in ERRORS]


def _spreading(
    signs: Array,
    moved: Array,
    out: Array,
    start: Array | None = None,
    rows: Sequence[int] | None = None,
) -> Work:
    """List the calls that make ``out = start + signs @ moved``, at least in the given rows.

    In a wide batch, adding and subtracting rows is quicker than the matrix product.
    """
    work: Work = []
    if signs.size * moved.shape[1] < _CALL * np.count_nonzero(signs):
        work.append(partial(np.dot, signs, moved, out))
        return work if start is None else [*work, partial(np.add, out, start, out)]
    for row in range(len(out)) if rows is None else rows:
        left, total = 0.0 if start is None else start[row], out[row]
        for k in np.flatnonzero(signs[row]):
            work.append(
                partial(np.add if signs[row, k] > 0 else np.subtract, left, moved[k], total)
            )
            left = total
        if left is not total:
            work.append(partial(np.copyto, total, left))
    return work


class Stages:
    """A step from `y` to `new`, both of shape (components, members)."""

    def __init__(self, flows: Flows, t0: float, y0: Array) -> None:
        self._fill, self._signs, needed = flows
        count, members = self._signs.shape[1], y0.shape[1]
        self.y, self.new, self._size = y0.copy(), np.empty(y0.shape), np.abs(y0)
        self._rates = np.empty((_SLOT.max() + 1, count, members))
        self._flat = self._rates.reshape(len(self._rates), -1)
        self._estimates, self._scale = np.empty((2, *y0.shape)), np.empty(y0.shape)
        state, moved = np.empty(y0.shape), np.empty((count, members))

        def total(weights: Array, slots: slice, work: Work) -> _Sum:
            return _Sum(weights, self._flat[slots], moved.reshape(-1), work)

        top = slice(max(needed, default=0) + 1)
        within = _spreading(self._signs[top], moved, state[top], self.y[top], needed), list(state)
        at_end = _spreading(self._signs, moved, self.new, self.y), list(self.new)
        self._stages = {}
        for s, packed in _STAGE_SUMS.items():
            work, y = at_end if s == 12 else within
            self._stages[s] = total(*packed, work), float(NODES[s]), y, list(self._rates[_SLOT[s]])
        self._errors = [
            total(*packed, _spreading(self._signs, moved, estimate))
            for packed, estimate in zip(_ERROR_SUMS, self._estimates, strict=True)
        ]
        self._fill(t0, list(self.y), list(self._rates[_SLOT[0]]))

    def _run(self, stages: range, now: float, later: float) -> None:
        h = later - now
        for s in stages:
            total, node, y, rates = self._stages[s]
            total.add_up(h)
            self._fill(min(now + node * h, later), y, rates)

    def attempt(self, now: float, later: float, floor: Array | float) -> float:
        """Fill `new`, and return the worst member's error, relative to its size plus `floor`."""
        self._run(range(1, 13), now, later)
        for total in self._errors:
            total.add_up(later - now)
        np.maximum(np.abs(self.new, self._scale), self._size, out=self._scale)
        self._scale += floor
        self._estimates /= self._scale
        return float(step_error(self._estimates).max())

    def interpolate(self, now: float, later: float, t: Array, out: Array) -> None:
        """Write to `out` the solution at the times `t` within the step just attempted."""
        self._run(range(13, 16), now, later)
        h = later - now
        weights = h * interpolation_weights((t - now) / h)[:, _INTERPOLATED]
        moved = (weights @ self._flat[2:]).reshape(len(t), *self._rates.shape[1:])
        np.add(self.y, self._signs @ moved, out)

    def accept(self) -> None:
        """Make the end of the step the start of the next."""
        self.y[:], self._rates[_SLOT[0]] = self.new, self._rates[_SLOT[12]]
        np.abs(self.y, self._size)
