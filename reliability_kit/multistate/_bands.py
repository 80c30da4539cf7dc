"""Bands of one signal, and fuzzy regions of two. Signals here are shares of their rated value."""

from itertools import pairwise

import numpy as np
import scipy

_BINS = 100  # to the rated value
_SMOOTHING = 0.02
_MOST_BANDS = 5
_SHARP, _WIDEST = 0.04, 0.2  # interquartile ranges of a band
_RARE = 0.005  # share of the running time


def find_edges(
    signal: np.ndarray, running: np.ndarray, weights: np.ndarray | None, *, split: bool
) -> np.ndarray:
    """Return edges between the levels at which the readings of a running unit gather.

    Edges lie in the clear valleys of the smoothed histogram. A band that the unit only passes
    through joins a neighbour. With `split`, a band too wide for one power to stand for is halved.
    """
    size = 2 * _BINS
    bins = np.where(running, np.clip(signal * _BINS, 0, size - 1), size).astype(np.intp)
    # Pairs of successive readings give both the histogram and how often any band is left.
    pairs = np.bincount(bins * (size + 1) + np.append(bins[1:], size), minlength=(size + 1) ** 2)
    pairs = pairs.reshape(size + 1, size + 1)[:size]
    readings = pairs.sum(axis=1).astype(float)
    time = readings if weights is None else np.bincount(bins[running], weights, size)
    density = scipy.ndimage.gaussian_filter1d(readings, _SMOOTHING * _BINS, mode="constant")
    edges = _clear_valleys(density)
    while edges and (weak := _weakest(edges, time, pairs)) is not None:
        edges.remove(max(edges[max(weak - 1, 0) : weak + 1], key=lambda edge: density[edge]))
    while split and len(edges) + 1 < _MOST_BANDS and (cut := _halve(edges, time, pairs)):
        edges = sorted([*edges, cut])
    return np.array(edges, dtype=float) / _BINS


def band_of(signal: np.ndarray, edges: np.ndarray, hysteresis: float) -> np.ndarray:
    """Count the edges that each reading is above.

    A reading within `hysteresis` of an edge stays on the side of the reading before it.
    """
    bands = np.zeros(len(signal), dtype=np.int16)
    for edge in edges:
        above = signal > edge
        # The dead band never reaches down to zero, or a unit could not stop.
        width = min(hysteresis, edge / 2)
        near = np.flatnonzero((signal > edge - width) & (signal < edge + width))
        if near.size:
            first = np.maximum.accumulate(np.where(np.diff(near, prepend=-2) > 1, near, 0))
            decides = np.where((first == 0) | np.isnan(signal[first - 1]), first, first - 1)
            above[near] = above[decides]
        bands += above
    return bands


def fuzzy_regions(
    signals: tuple[np.ndarray, np.ndarray],
    bands: tuple[np.ndarray, np.ndarray],
    edges: tuple[np.ndarray, np.ndarray],
    weights: np.ndarray | None,
) -> np.ndarray:
    """Return the region to which each reading most belongs, numbered by one band, then the other.

    Each band is a fuzzy set, with membership 1 inside and exp(-(d / w)^2) at a distance d outside.
    A region is a set of each signal, and membership of it is their product. Regions that hold
    under 0.5% of the time are dropped, and their readings go to the best of the rest; the
    largest product is the least sum of d^2, whatever the width w.
    """
    columns = len(edges[1]) + 1
    cells = bands[0] * columns + bands[1]
    time = np.bincount(cells, weights)
    kept = np.flatnonzero(time >= min(_RARE * time.sum(), time.max()))
    stray = np.flatnonzero(~np.isin(cells, kept))
    distance = np.zeros((len(stray), len(kept)))
    for signal, own, band in zip(signals, edges, np.divmod(kept, columns), strict=True):
        limits, values = np.r_[-np.inf, own, np.inf], signal[stray, None]
        distance += (values - np.clip(values, limits[band], limits[band + 1])) ** 2
    cells[stray] = kept[distance.argmin(axis=1)]
    return cells


def _clear_valleys(density: np.ndarray) -> list[int]:
    """Return the valleys that are deep, and too deep for chance, between neighbouring peaks."""
    padded = np.r_[0.0, density, 0.0]
    peaks = list(np.flatnonzero((density > padded[:-2]) & (density >= padded[2:])))
    # Scaled so, a height has the variance of a Poisson count.
    height = density * 2 * np.sqrt(np.pi) * _SMOOTHING * _BINS
    while len(peaks) > 1:
        floors = np.array([height[a:b].min() for a, b in pairwise(peaks)])
        lesser = np.minimum(height[peaks[:-1]], height[peaks[1:]])
        clarity = (lesser - floors) / np.sqrt(lesser + floors)
        unclear = (floors > 0.6 * lesser) | (clarity < 2)
        if not unclear.any():
            break
        i = int(np.where(unclear, clarity, np.inf).argmin())
        del peaks[i if height[peaks[i]] < height[peaks[i + 1]] else i + 1]
    lowest = (a + np.flatnonzero(height[a:b] == height[a:b].min()) for a, b in pairwise(peaks))
    return [int(floor[len(floor) // 2]) for floor in lowest]


def _weakest(edges: list[int], time: np.ndarray, pairs: np.ndarray) -> int | None:
    """Return the band that least deserves to be a state, or None if all do."""
    bands = [slice(*limits) for limits in pairwise([0, *edges, len(time)])]
    share = np.array([time[band].sum() for band in bands]) / time.sum()
    weak = share < [_least_share(band, time, pairs) for band in bands]
    if weak.any():
        return int(np.where(weak, share, np.inf).argmin())
    return int(share.argmin()) if len(share) > _MOST_BANDS else None


def _least_share(band: slice, time: np.ndarray, pairs: np.ndarray) -> float:
    """Return the share of running time that a band needs: the more like a ramp, the more."""
    visit = _readings_a_visit(band, pairs)
    if visit >= 3:
        return _RARE
    if visit >= 1.1 and np.ptp(_quartiles(time[band])) <= _SHARP * _BINS:
        return 0.05
    return 0.1 if visit >= 1.5 else 0.3


def _readings_a_visit(band: slice, pairs: np.ndarray) -> float:
    readings = pairs[band].sum()
    return float(readings / max(readings - pairs[band, band].sum(), 1))


def _quartiles(time: np.ndarray) -> np.ndarray:
    return np.searchsorted(time.cumsum(), time.sum() * np.array([0.25, 0.75]))


def _halve(edges: list[int], time: np.ndarray, pairs: np.ndarray) -> int | None:
    """Return a cut, midway between its quartiles, through the first band that is too wide."""
    for low, high in pairwise([0, *edges, len(time)]):
        first, third = _quartiles(time[low:high])
        held = pairs[low:high].sum() >= 40 and _readings_a_visit(slice(low, high), pairs) >= 2
        if held and third - first > _WIDEST * _BINS:
            return int(low + (first + third + 1) // 2)
    return None
