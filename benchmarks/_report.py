"""What the parts share: their options, and the Markdown they print."""

import os
import pkgutil
import platform
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Options:
    only: str
    cpu: bool

    def wants(self, *names: str) -> bool:
        return any(self.only.lower() in name.lower() for name in names)


@dataclass
class Section:
    """One part's output, with the targets it missed and the faults that fail the run."""

    title: str
    blocks: list[str] = field(default_factory=list)
    missed: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    rows: int = 0

    def say(self, text: str) -> None:
        self.blocks.append(text)

    def table(self, headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        if rows:
            self.rows += len(rows)
            self.blocks.append("\n".join(map(_line, [headers, ["---"] * len(headers), *rows])))

    def verdict(self, met: bool, what: str) -> None:
        if not met:
            self.missed.append(what)

    def fail(self, what: str, error: object) -> None:
        self.faults.append(f"{what}: {error}")

    def markdown(self) -> str:
        return "\n\n".join([f"## {self.title}", *self.blocks])


def _line(cells: Iterable[str]) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def domains(folder: str) -> list[str]:
    """List the public modules in one folder of benchmarks/."""
    found = pkgutil.iter_modules([str(Path(__file__).parent / folder)])
    return sorted(module.name for module in found if not module.name.startswith("_"))


def progress(text: str) -> None:
    print(f"  {text}", file=sys.stderr, flush=True)


def rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.5 else f"{value:#.3g}" if value >= 1 else f"{value:.2g}"


def duration(seconds: float) -> str:
    return f"{rounded(seconds)} s" if seconds >= 1 else f"{rounded(seconds * 1e3)} ms"


def megabytes(size: float) -> str:
    return f"{rounded(size / 1e6)} MB"


def describe_machine(options: Options) -> str:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    libraries = ("reliability-kit", "numpy", "scipy", "pandas", "matplotlib")
    return (
        f"{_processor()}, {cores} cores, {psutil.virtual_memory().total / 2**30:.0f} GiB, "
        f"{platform.system()} {platform.machine()}. Python {platform.python_version()}, "
        f"{', '.join(f'{name} {version(name)}' for name in libraries)}. "
        f"{'CPU' if options.cpu else 'Wall-clock'} time, one thread."
    )


def _processor() -> str:
    listing = Path("/proc/cpuinfo")
    for line in listing.read_text().splitlines() if listing.is_file() else ():
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or "Unknown processor"
