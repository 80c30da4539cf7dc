"""The kit's own tails and quantiles of counts, against scipy.stats."""

import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

from reliability_kit import _discrete as own

RNG = np.random.default_rng(0)
SIZES, CHANCES, K = (
    10 ** RNG.uniform(-3, 6, 300),
    RNG.uniform(0.001, 0.999, 300),
    np.arange(-1, 299),
)
Q = np.array([[0], [1e-9], [0.05], [0.95], [1 - 1e-6]])


def test_tails():
    assert own.binom_sf(K, 200, CHANCES) == pytest.approx(stats.binom.sf(K, 200, CHANCES), rel=1e-9)
    expected = stats.nbinom.sf(K, SIZES, CHANCES)
    assert own.nbinom_sf(K, SIZES, CHANCES) == pytest.approx(expected, rel=1e-9)
    found = [own.betabinom_sf(k, 60, 1.5, 9.0) for k in K[:61]]
    assert found == pytest.approx(stats.betabinom.sf(K[:61], 60, 1.5, 9.0), abs=1e-12)


def test_quantiles():
    assert (own.nbinom_ppf(Q, SIZES, CHANCES) == stats.nbinom.ppf(Q, SIZES, CHANCES)).all()
    means = np.r_[0, SIZES]
    assert (own.poisson_ppf(Q[2:], means) == stats.poisson.ppf(Q[2:], means)).all()


def test_false_discovery_rates():
    p = np.r_[CHANCES**4, CHANCES[:9] ** 4, 0, 1]
    assert own.false_discovery_control(p) == pytest.approx(stats.false_discovery_control(p))


def test_the_plant_report_does_not_load_scipy_stats():
    program = "import sys, reliability_kit.narration._plant; sys.exit('scipy.stats' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
