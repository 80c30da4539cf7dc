"""A finished figure as a picture, drawn here or in another process."""

import base64
import io
from typing import Any

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ._fonts import has_own_letters

_DPI = 130


def png_text(figure: Figure) -> str:
    """Draw a figure, and return its PNG file in base64."""
    # Charts have few colours: a palette makes the file a third of the size.
    image, small = Image.fromarray(_pixels(figure)).convert("RGB"), io.BytesIO()
    image.quantize(255, Image.Quantize.MAXCOVERAGE).save(small, "png")
    return base64.b64encode(small.getvalue()).decode()


def draws_quietly(figure: Figure) -> bool:
    """Tell a figure about which matplotlib will have nothing to say, such as a missing font."""
    own_settings = not matplotlib.matplotlib_fname().startswith(matplotlib.get_data_path())
    return not own_settings and has_own_letters(figure)


def packed(figure: Figure) -> tuple[Figure, dict[str, Any]]:
    """Return what `png_of_packed` needs: the figure, and the settings in force."""
    plt.close(figure)  # or its pickle would open a window
    return figure, {name: plt.rcParams[name] for name in plt.rcParams if name != "backend"}


def png_of_packed(figure: Figure, settings: Any) -> str:
    """Do as `png_text` would have done where the figure was `packed`."""
    with plt.rc_context(settings):
        return png_text(figure)


def _pixels(figure: Figure) -> np.ndarray:
    """Return a figure's RGBA pixels, whichever backend is in use; savefig would draw it twice."""
    canvas, usual = figure.canvas, figure.dpi
    try:
        agg = FigureCanvasAgg(figure)
        figure.set_dpi(_DPI)
        agg.draw()
        return np.asarray(agg.buffer_rgba())
    finally:
        figure.set_dpi(usual)
        figure.set_canvas(canvas)
