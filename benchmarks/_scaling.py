"""Time and memory of each job in scaling/, at its usual size and at ten times that."""

import ctypes
import gc
import sys
import time
import tracemalloc
from collections.abc import Callable
from importlib import import_module

from ._report import Options, Section, domains, duration, megabytes, progress, rounded

# Ten times the size, with room for a sort's logarithm and for data that outgrow the CPU's cache.
LINEAR_GROWTH = 15
TIMES = 10
_FEWEST_ROUNDS, _SECONDS = 3, 2.0


def run(options: Options) -> Section:
    section = Section("Scaling")
    growth, ratios = [], []
    for domain in domains("scaling"):
        module = import_module(f"{__package__}.scaling.{domain}")
        for name, prepare, size in module.jobs():
            if options.wants(domain, name):
                progress(name)
                try:
                    growth.append(_growth(section, name, prepare, size, options))
                except Exception as error:  # the other jobs are still worth their figures
                    section.fail(name, repr(error))
        if options.wants(domain) and hasattr(module, "ratios"):
            ratios += [_ratio(section, **row) for row in module.ratios()]
    section.say(
        "Each job at its usual size and at ten times that, on simulated inputs. Memory is the peak "
        "that Python and NumPy allocate during the call. The target is linear growth, taken as at "
        f"most {LINEAR_GROWTH} times the time and the memory."
    )
    section.table(["Job", "Size", "Time", "At 10×", "Growth", "Memory", "At 10×", "Growth"], growth)
    section.table(["Job", "Time", "Yardstick", "Its time", "Ratio", "At most"], ratios)
    return section


def _growth(
    section: Section,
    name: str,
    prepare: Callable[[int], Callable[[], object]],
    size: int,
    options: Options,
) -> list[str]:
    # Ten small inputs in a row are as much work and data as the large one. One alone would stay
    # in the processor's cache, and its many short repeats would find the machine's best moment.
    small, large = [prepare(size) for _ in range(TIMES)], prepare(TIMES * size)
    small[0]()  # imports
    together, more_seconds = _best_of_rounds([small, [large]], options)
    seconds, memory, more_memory = together / TIMES, _memory(small[0]), _memory(large)
    slower, larger = more_seconds / seconds, more_memory / memory
    section.verdict(
        max(slower, larger) <= LINEAR_GROWTH,
        f"{name}: ten times the size takes {rounded(slower)} times as long "
        f"and {rounded(larger)} times the memory",
    )
    return [
        name,
        f"{size:,}",
        *(duration(seconds), duration(more_seconds), f"{rounded(slower)}×"),
        *(megabytes(memory), megabytes(more_memory), f"{rounded(larger)}×"),
    ]


def _best_of_rounds(sides: list[list[Callable[[], object]]], options: Options) -> list[float]:
    """Return each side's shortest time. They take turns, so that a busy spell meets both."""
    rounds: list[list[float]] = []
    began = time.perf_counter()
    while len(rounds) < _FEWEST_ROUNDS or time.perf_counter() - began < _SECONDS:
        rounds.append([sum(_time(call, options) for call in side) for side in sides])
    # A CPU clock may tick more slowly than a quick call runs, and read zero.
    return [min(own) or sum(own) / len(own) for own in zip(*rounds, strict=True)]


def _time(call: Callable[[], object], options: Options) -> float:
    """Time a call that must get its memory from the system, as a user's one call does."""
    # glibc keeps freed blocks of up to 32 MB, which would spare the small size alone that cost.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
    clock = time.process_time if options.cpu else time.perf_counter
    began = clock()
    call()
    return clock() - began


def _memory(call: Callable[[], object]) -> int:
    """Trace a call's memory apart from its timing, since tracing slows it."""
    gc.collect()
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _ratio(
    section: Section,
    what: str,
    seconds: float,
    yardstick: str,
    yardstick_seconds: float,
    limit: float,
) -> list[str]:
    ratio = seconds / yardstick_seconds
    section.verdict(
        ratio <= limit, f"{what}: {rounded(ratio)} times {yardstick}, against at most {limit:g}"
    )
    times = duration(seconds), yardstick, duration(yardstick_seconds)
    return [what, *times, f"{rounded(ratio)}×", f"{limit:g}×"]
