"""Maximum likelihood for the power law, from failure ages or from counts per interval."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .._cautions import Caution
from .._errors import DataError
from .._results import SIGNIFICANT
from .._words import number, plural
from ..records import FailureCounts, FailureHistory
from ._assumptions import clustering
from ._fleet_arrays import Array, Flat, flatten, origin_notes, require
from ._goodness import chi_square, chi_square_of_ages, cramer_von_mises
from ._likelihood import HIGHEST_SHAPE, LOWEST_SHAPE, Shapes, bisect, log_ages
from ._power_law import PowerLawFit
from ._power_law_bounds import Exact, Profile

# A short window late in life tells little about β, so a high estimate is no sign of a fault.
_HIGHEST_LATE_SHAPE = 45.0


def fit_power_law(history: FailureHistory, *, bias_corrected: bool = False) -> PowerLawFit:
    """Fit one power law to a unit or a fleet, each unit over its own window (S, T].

    The estimates maximise n ln(λβ) + (β - 1) Σ ln t - λ Σ (T^β - S^β). For one unit watched
    from new, β = n / Σ ln(T/t) and λ = n / T^β (Crow, 1975). That β is too high on average;
    `bias_corrected` takes (M - 1) / Σ ln(T/t), M counting the failures that end no record.

    >>> history = FailureHistory([5, 40, 43, 175, 389, 712, 747, 795, 1299, 1478], end=1500)
    >>> fit = fit_power_law(history, bias_corrected=True)
    >>> round(fit.beta, 4), round(float(fit.mtbf()), 1)
    (0.4835, 310.2)
    """
    given = flatten(history)
    flat = given.keep(given.ages > 0)
    n = len(flat.ages)
    require(n, 2, "A power-law fit")
    windows = log_ages(flat.end)[None], log_ages(flat.start)[None]
    shapes = Shapes.of(n, np.log(flat.ages).sum(keepdims=True), *windows)
    highest = _HIGHEST_LATE_SHAPE if flat.start.all() else HIGHEST_SHAPE
    best = _checked(float(shapes.maximise(highest=highest)[0][0]), highest)
    profile = Profile(n, best, shapes.log_likelihood, shapes.log_exposure)
    beta = _checked(_unbiased(flat), highest) if bias_corrected else best
    late = flat.start.any()
    return PowerLawFit(
        beta,
        _scale(profile, beta),
        float(shapes.log_likelihood(np.array([beta]))[0]),
        n,
        float(flat.end.max()),
        "bias-corrected" if bias_corrected else "maximum likelihood",
        (*origin_notes(history), *_notes(n, clustering(flat.warped(best)), len(given.ages) - n)),
        profile,
        _exact(flat, best),
        partial(chi_square_of_ages, flat, best) if late else partial(cramer_von_mises, flat),
    )


def fit_power_law_grouped(
    edges: ArrayLike | FailureCounts, counts: ArrayLike | None = None
) -> PowerLawFit:
    """Fit a power law to `counts[i]` failures between the ages `edges[i]` and `edges[i + 1]`.

    Each count is Poisson with mean λ (t_i^β - t_(i-1)^β). A `FailureCounts` may stand for both
    arguments. The example is that of MIL-HDBK-189.

    >>> fit = fit_power_law_grouped([0, 20, 40, 60, 80, 100], [13, 16, 5, 8, 7])
    >>> round(fit.beta, 4), round(fit.lam, 4)
    (0.7529, 1.5293)
    """
    if isinstance(edges, FailureCounts):
        record = edges
    elif counts is None:
        raise DataError("Give counts, the number of failures between each pair of edges.")
    else:
        record = FailureCounts(edges, counts)
    n, seen, age = record.n_failures, record.counts, float(record.edges[-1])
    require(n, 2, "A power-law fit")
    if len(seen) < 2:
        raise DataError("One interval says nothing about a trend. Give two or more.")
    logs = log_ages(record.edges / age)

    def log_exposure(beta: Array) -> Array:
        return beta * np.log(age) + np.log(-np.expm1(beta * logs[0]))

    def log_expected(beta: Array) -> Array:
        parts = beta[:, None] * logs[1:] + np.log(-np.expm1(-beta[:, None] * np.diff(logs)))
        return np.log(n) + parts - np.log(-np.expm1(beta * logs[0]))[:, None]

    def log_likelihood(beta: Array) -> Array:
        return log_expected(beta) @ seen - n - special.gammaln(seen + 1).sum()

    def rising(beta: Array) -> Array:
        # The derivative of ln(b^β - a^β) is ln b + w/(exp(βw) - 1), with w = ln(b/a).
        def pull(width: Array) -> Array:
            return width / np.expm1(np.minimum(beta * width, 700))

        return np.asarray(seen @ (logs[1:] + pull(np.diff(logs))) > n * pull(-logs[0]) + 1e-12)

    highest = _HIGHEST_LATE_SHAPE if record.edges[0] else HIGHEST_SHAPE
    found = bisect(rising, np.array(LOWEST_SHAPE), np.array(highest), 55)
    beta = _checked(highest if seen[-1] == n else float(found), highest)
    profile = Profile(n, beta, log_likelihood, log_exposure)
    expected = np.exp(log_expected(np.array([beta]))[0])
    return PowerLawFit(
        beta,
        _scale(profile, beta),
        float(log_likelihood(np.array([beta]))[0]),
        n,
        age,
        "maximum likelihood, grouped",
        _notes(n, _scatter(seen, expected)),
        profile,
        None,
        partial(chi_square, seen, expected),
    )


def _checked(beta: float, highest: float) -> float:
    if beta >= 0.999 * highest:
        raise DataError(
            "The failures crowd so closely at the end of the record that no power law fits "
            f"(β would exceed {highest:g}). Look for a change of rate, or check the record's end."
        )
    if beta <= 1.001 * LOWEST_SHAPE:
        raise DataError(
            "The failures crowd toward the start of the record more than any power law with β "
            "above 0 allows. In a short window late in life that often happens by chance: use a "
            "constant rate, or count the ages from the start of the window."
        )
    return beta


def _scale(profile: Profile, beta: float) -> float:
    log_lam = np.log(profile.n) - profile.log_exposure(np.array([beta]))[0]
    if abs(log_lam) > 690:
        raise DataError(f"With β = {beta:.3g}, λ is beyond reach. Give the ages in other units.")
    return float(np.exp(log_lam))


def _unbiased(flat: Flat) -> float:
    if flat.start.any():
        raise DataError(
            "The bias correction holds only for units watched from age 0. Leave bias_corrected off."
        )
    logs = -np.log(flat.interior().positions)
    require(len(logs), 2, "The bias correction")
    return float((len(logs) - 1) / max(logs.sum(), 1e-300))


def _exact(flat: Flat, beta: float) -> Exact | None:
    units, n, truncated = len(flat.end), len(flat.ages), bool(flat.truncated.any())
    if flat.start.any() or (units > 1 and (truncated or np.ptp(flat.end) > 0)):
        return None
    return Exact(n, truncated, beta, float(units * flat.end[0] / (n * beta)))


def _scatter(seen: Array, expected: Array) -> float:
    """Return the counts' variance over their mean if it is clearly above 1, and else 1."""
    statistic, freedom = ((seen - expected) ** 2 / np.maximum(expected, 1)).sum(), len(seen) - 2
    clear = freedom > 0 and special.chdtrc(freedom, statistic) < SIGNIFICANT
    return float(statistic / freedom) if clear else 1.0


def _notes(n: int, dispersion: float, at_zero: int = 0) -> tuple[str, ...]:
    notes = []
    if at_zero:
        notes.append(
            f"The fit leaves out {plural(at_zero, 'failure')} at age 0, where a power law has no "
            "finite likelihood."
        )
    if n < 10:
        notes.append(f"With {n} failures β is rough and tends to be too high: read its bounds.")
    if dispersion > 1.2:
        # Copies of notebook 01 in users' hands look for the words "too narrow".
        text = (
            "The failures cluster more than a power law allows, so its bounds are too narrow, "
            f"by a factor of roughly {number(np.sqrt(dispersion), 2)}."
        )
        notes.append(Caution(text, "narrow range"))
    return tuple(notes)
