"""Inside a warm kernel: load the kit once, and forget each run before the next.

Only the kit's own code runs here, which changes no setting of a library and starts no process.
"""

import gc
import os
import sys
import warnings
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from IPython import get_ipython

from . import _session
from ._protocol import BETWEEN_COLLECTIONS

_KIT = __name__.partition(".")[0]


def load_ipython_extension(shell: Any) -> None:
    """Import what every notebook needs, while the command is busy with its own imports."""
    try:
        for name in ("workbook._study", "plots"):
            import_module(f"{_KIT}.{name}")
    finally:
        gc.freeze()  # modules are never garbage, and searching them takes 0.1 s each time
        gc.enable()
    gc.set_threshold(BETWEEN_COLLECTIONS)


def renew(variables: Mapping[str, str]) -> None:
    """Leave nothing of the last run, and take the next one's environment variables."""
    _session.current().close()
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] == _KIT:
            for value in list(vars(module).values()):
                if callable(value) and hasattr(value, "cache_clear"):
                    value.cache_clear()
    sys.modules["matplotlib.pyplot"].close("all")
    # Python shows a warning once for each place, until the filters are touched.
    with warnings.catch_warnings():
        pass
    get_ipython().reset()
    os.environ.update(variables)
