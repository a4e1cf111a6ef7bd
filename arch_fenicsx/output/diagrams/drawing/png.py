"""Write a diagram as a PNG with a palette, which is smaller and quicker to write than that of `savefig`."""

from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from PIL import Image

from .text import without_font_warnings


def write_png(figure: Figure, path: Path) -> None:
    canvas = FigureCanvasAgg(figure)
    # Fitting the letters to the pixels would take a quarter of the time.
    with without_font_warnings(), rc_context({"text.hinting": "no_hinting"}):
        canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    image = image.quantize(method=Image.Quantize.FASTOCTREE)
    # Each colour is the mean of those that it stands for, which leaves the paper slightly grey.
    palette = np.reshape(image.getpalette() or [], (-1, 3))
    paper = np.argmax(image.histogram())
    palette[paper] = np.rint(255 * np.array(to_rgb(figure.get_facecolor())))
    image.putpalette(palette.ravel().tolist())
    image.save(path, dpi=(figure.dpi, figure.dpi))
