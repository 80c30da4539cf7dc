"""Starting reliability, against closed forms and SciPy's exact test."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

import reliability_kit as rk


def test_49_of_50():
    """The upper bound solves p^50 = 0.95, and the lower 50 p^49 (1 - p) + p^50 = 0.05."""
    found = rk.starting_reliability(starts=49, attempts=50)
    lower, upper = found.interval(0.9)
    assert (found.estimate, round(lower, 4), round(upper, 4)) == (0.98, 0.9086, 0.9990)
    assert (upper**50, 50 * lower**49 * (1 - lower) + lower**50) == pytest.approx((0.95, 0.05))


@pytest.mark.parametrize(("starts", "attempts"), [(0, 4), (7, 7), (3, 11), (980, 1000)])
def test_the_bounds_are_scipys_exact_ones(starts, attempts):
    expected = stats.binomtest(starts, attempts).proportion_ci(0.8, "exact")
    assert [*rk.starting_reliability(starts, attempts).interval(0.8)] == pytest.approx([*expected])


def test_clean_starts():
    """0.99^n first falls to 0.05 at 299; with one failure the attempts must be 473 (binomial)."""
    needed = [
        rk.starting_reliability(*r).clean_starts_needed(0.99, 0.95) for r in ((0, 0), (99, 99))
    ]
    assert needed == [299, 200]
    assert 0.99**473 + 473 * 0.01 * 0.99**472 <= 0.05 < 0.99**472 + 472 * 0.01 * 0.99**471
    assert rk.starting_reliability(49, 50).clean_starts_needed(0.99) == 473 - 50
    assert rk.starting_reliability(400, 400).clean_starts_needed(0.99) == 0


def test_a_guarantee_is_met_from_the_start_that_was_needed():
    verdicts = [
        rk.starting_reliability(*r).verdict(0.99) for r in ((298, 298), (299, 299), (47, 50))
    ]
    assert verdicts == ["undecided", "met", "missed"]


def test_the_chance_of_passing():
    record = rk.starting_reliability(95, 100)
    chance = record.chance_of_passing(49, 50, true=0.98)
    assert chance == pytest.approx(0.98**50 + 50 * 0.02 * 0.98**49)
    assert round(chance, 4) == 0.7358
    belief = stats.beta(95.5, 5.5)
    averaged = integrate.quad(lambda p: belief.pdf(p) * stats.binom.sf(48, 50, p), 0.5, 1)[0]
    assert record.chance_of_passing(49, 50) == pytest.approx(averaged)


def test_no_attempt_says_nothing():
    none = rk.starting_reliability(np.int64(0), 0)
    assert math.isnan(none.estimate)
    assert ([*none.interval()], none.verdict(0.5)) == ([0, 1], "undecided")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: rk.starting_reliability(50, 49), "swapped"),
        (lambda: rk.starting_reliability(4.5, 9), "whole number"),
        (lambda: rk.starting_reliability(4, 9).verdict(98), "write 0.98"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(rk.DataError, match=cause):
        call()
