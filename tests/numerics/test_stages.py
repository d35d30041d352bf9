"""One batched step, against SciPy's Dormand-Prince method taking the same step."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.integrate import DOP853

from epicourse.numerics.stages import Flows, Stages

SIGNS = np.array([[-1.0, 0], [1, -1], [0, 1], [1, 0], [0, 1]])
START = np.array([0.9, 0.1, 0.05, 0.2, 0.3])

# A narrow batch uses matrix products, and a wide one adds row to row.
both_widths = pytest.mark.parametrize("members", [3, 2000])


def rates(t, y, beta):
    return [beta * (1 + np.sin(t)) * y[0] * y[1], 0.3 * np.sqrt(y[1])]


def prepare(members):
    betas = np.linspace(0.5, 2, members)

    def fill(t, y, out):
        out[0][:], out[1][:] = rates(t, y, betas)

    return Stages(Flows(fill, SIGNS, [0, 1]), 1.0, np.repeat(START[:, None], members, axis=1))


def by_scipy(beta, h):
    def slope(t, y):
        return SIGNS @ rates(t, y, beta)

    return DOP853(slope, 1.0, START, 10, first_step=h, max_step=h, rtol=1, atol=1)


@both_widths
@pytest.mark.parametrize(("member", "beta"), [(0, 0.5), (-1, 2)])
def test_steps_and_the_values_within_them_match_scipy(members, member, beta):
    step, peer = prepare(members), by_scipy(beta, 0.25)
    for now in (1, 1.25, 1.5):
        t, inside = now + np.array([0.01, 0.1, 0.25]), np.empty((3, 5, members))
        step.attempt(now, now + 0.25, 0.0)
        step.interpolate(now, now + 0.25, t, inside)
        step.accept()
        peer.step()
        assert_allclose(step.y[:, member], peer.y, rtol=1e-13)
        assert_allclose(inside[..., member], peer.dense_output()(t).T, rtol=1e-13)


@both_widths
def test_the_error_is_hairers_estimate_for_the_worst_member(members):
    peer = by_scipy(2, 0.5)
    peer.step()
    scale = np.maximum(START, peer.y) + 0.01
    fifth, third = (np.sum((0.5 * e @ peer.K / scale) ** 2) for e in (DOP853.E5, DOP853.E3))
    expected = fifth / np.sqrt(fifth + 0.01 * third)
    assert prepare(members).attempt(1, 1.5, 0.01) == pytest.approx(expected, rel=1e-6, abs=0)


@both_widths
def test_a_step_that_fails_leaves_nothing_behind(members):
    failed, fresh = prepare(members), prepare(members)
    with np.errstate(all="ignore"):
        assert np.isnan(failed.attempt(1, 1000, 0.0))
    assert failed.attempt(1, 1.25, 0.0) == fresh.attempt(1, 1.25, 0.0)
    assert_array_equal(failed.new, fresh.new)
