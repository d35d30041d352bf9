"""The eighth-order Dormand-Prince method's weights, taken from SciPy and laid out in one table."""

import numpy as np
from scipy.integrate import DOP853

from .._inputs import Array

ORDER = 8

# Stages 0 to 11 make a step, stage 12 is the slope at its end, and 13 to 15 serve interpolation.
WEIGHTS = np.zeros((16, 16))
WEIGHTS[:12, :12], WEIGHTS[12, :12], WEIGHTS[13:] = DOP853.A, DOP853.B, DOP853.A_EXTRA
NODES = np.concatenate([DOP853.C, [1.0], DOP853.C_EXTRA])
ERRORS = np.array([DOP853.E5, DOP853.E3])
STEP, _FIRST, _LAST = WEIGHTS[12], np.eye(16)[0], np.eye(16)[12]
_INTERPOLANT = np.vstack([STEP, _FIRST - STEP, 2 * STEP - _FIRST - _LAST, DOP853.D])


def interpolation_weights(x: Array) -> Array:
    """Weights on the 16 stages that give the solution at the fractions `x` of a step."""
    factors = np.where(np.arange(7) % 2, 1 - x[:, None], x[:, None])
    return np.cumprod(factors, axis=1) @ _INTERPOLANT


def step_error(estimates: Array) -> Array:
    """Combine the fifth- and third-order estimates as Hairer does, for each member alone."""
    fifth, third = np.einsum("erm,erm->em", estimates, estimates)
    return fifth / np.sqrt(fifth + 0.01 * third + 1e-300)
