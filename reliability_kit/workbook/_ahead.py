"""Inside a kernel: work that the runner does meanwhile, if it has a core to spare."""

import itertools
import os
import pickle
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from ._protocol import AHEAD_VARIABLE

TABLE, FIGURE = ".table", ".figure"
_MOST_FIGURES = 2  # with as many waiting, the kernel is done sooner if it draws the next itself


def takes_figures() -> bool:
    """Tell whether the runner is there, and keeps up."""
    folder = os.environ.get(AHEAD_VARIABLE)
    return bool(folder and len(list(Path(folder).glob(f"*{FIGURE}"))) < _MOST_FIGURES)


def hand_ahead(kind: str, work: object) -> str:
    """Leave work under the next number and return its `stand_in`; '' if nobody will take it."""
    if not (folder := os.environ.get(AHEAD_VARIABLE)):
        return ""
    draft = Path(folder, "draft")
    try:
        draft.write_bytes(pickle.dumps(work))
    except Exception:  # a lambda, or a full disk: pickle's errors share no base class
        return ""
    return stand_in(draft.rename(draft.with_name(f"{next(_numbers(folder))}{kind}")))


def stand_in(path: Path) -> str:
    """Return the text that keeps the place of a picture, or of a table's rows."""
    return f"[{path.parent.name} {path.name}]"


@cache
def _numbers(folder: str) -> Iterator[int]:
    return itertools.count()
