"""Adaptive solvers that hold every component of the solution to a relative error.

`solve_one` hands one system to LSODA, which is compiled and copes with stiffness. `solve_many`
advances many systems together by the eighth-order Dormand-Prince method. SciPy's version of that
method averages the error over the whole state, so one hard member of a large batch would go
unnoticed; here the worst member sets the step.
"""

import warnings
from contextlib import suppress

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from .._inputs import Array
from .ode import Slope
from .stages import Flows, Stages

# Errors of single steps add up, so these are far below the 1e-6 promised for a whole solution.
ONE_TOLERANCE = 1e-11
MANY_TOLERANCE = 1e-9
_NOTHING = 1e-130  # any smaller, and LSODA overflows when it squares a slope divided by it


class SolverError(RuntimeError):
    """The equations could not be solved to the accuracy asked for."""


def error_floor(y0: Array) -> Array:
    """Return the absolute error allowed on top of the relative one.

    It is all but nothing, because an infection can fall to 1e-40 and still return. A component
    that starts at zero has no size to be relative to, so it borrows from the smallest that has.
    """
    size = np.abs(y0)
    smallest = np.where(size > 0, size, np.inf).min(axis=0)
    borrowed = 1e-15 * np.where(np.isfinite(smallest), np.maximum(smallest, 1e-50), 1.0)
    return np.where(size > 0, _NOTHING, borrowed)


def _lsoda(f: Slope, y0: Array, t: Array, max_step: float, floor: Array) -> Array:
    start = float(t[0])
    # The clock restarts at zero, where floats are dense enough for the tiny first steps.
    slope = f if start == 0 else lambda elapsed, y: f(start + elapsed, y)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", ODEintWarning)
            path, report = odeint(
                slope,
                y0,
                t - start,
                rtol=ONE_TOLERANCE,
                atol=floor,
                tcrit=[t[-1] - start],
                hmax=0 if max_step == np.inf else max_step,
                mxstep=200_000,
                tfirst=True,
                full_output=True,
            )
    except ODEintWarning:
        raise SolverError("the steps it needed became too small") from None
    except ArithmeticError as error:
        raise SolverError(f"a rate could not be computed ({error})") from None
    # After an overflow, odeint can stop short and still report success.
    if report["tcur"][-1] < (t[-1] - start) * (1 - 1e-12) or not np.isfinite(path).all():
        raise SolverError("its values became infinite or NaN")
    return path


def _sunk(path: Array, floor: Array) -> bool:
    """Whether a value came so near an absolute error that its relative error is in doubt."""
    return bool(path[1:][(np.abs(path[1:]) < 1e8 * floor) & (floor > _NOTHING)].any())


def solve_one(f: Slope, y0: Array, t: Array, max_step: float = np.inf) -> Array:
    """Solve one system, and return an array of shape (times, components)."""
    floor = error_floor(y0)
    try:
        path = _lsoda(f, y0, t, max_step, floor)
    except SolverError:
        # A sudden jump or kink can defeat purely relative control; rounding level is next best.
        floor = np.maximum(floor, 1e-14 * np.abs(y0).max())
        path = _lsoda(f, y0, t, max_step, floor)
        if _sunk(path, floor):
            raise
    if _sunk(path, floor):
        with suppress(SolverError):  # if so, those values are zero up to rounding in the rates
            path = _lsoda(f, y0, t, max_step, np.full_like(floor, _NOTHING))
    return path


def _is_jump(step: Stages, floor: Array) -> bool:
    """Whether a step that cannot shrink met a jump in a rate, which barely moves `y`, or a pole."""
    negligible = np.maximum(MANY_TOLERANCE * np.abs(step.y), 1e6 * floor).max(axis=0)
    return bool((np.abs(step.new - step.y) <= negligible).all())


def solve_many(flows: Flows, y0: Array, t: Array, path: Array, max_step: float = np.inf) -> None:
    """Solve the systems in the columns of `y0`, and fill `path` (times, components, members).

    Raises `SolverError` once solving them one at a time would be quicker, as when they are stiff.
    """
    now, end, done = float(t[0]), float(t[-1]), 1
    step = Stages(flows, now, y0)
    floor, borrowing = error_floor(y0), True
    h = (end - now) / 300
    path[0] = y0
    allowance = (2000 + 5 * y0.shape[1]) * (1 if max_step == np.inf else 20)
    for _ in range(allowance):
        shortest = 16 * float(np.spacing(abs(now)))
        h = min(max(min(h, max_step), shortest), end - now)
        later = end if h == end - now else min(now + h, end)
        error = step.attempt(now, later, (floor if borrowing else _NOTHING) / MANY_TOLERANCE)
        error /= MANY_TOLERANCE
        if error <= 1 or (h <= shortest and max_step < np.inf and _is_jump(step, floor)):
            reached = int(t.searchsorted(later, side="right"))
            if reached > done:
                step.interpolate(now, later, t[done:reached], path[done:reached])
                if not np.isfinite(path[done:reached].sum()):
                    break
            now, done = later, reached
            if now == end:
                break
            step.accept()
            if borrowing:
                floor[np.abs(step.y) > 1e9 * floor] = _NOTHING
                borrowing = floor.max() > _NOTHING
        elif h <= shortest:
            break
        h *= min(5.0, max(0.2, 0.9 * (error + 1e-30) ** -0.125)) if np.isfinite(error) else 0.2
    if now < end:
        raise SolverError("the members could not be advanced together")
