"""Write a diagram as PNG, in a third of the time and the space that `savefig` needs."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path as Outline
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Affine2D
from PIL import Image

from .text import text_extent, without_font_warnings


def write_png(figure: Figure, path: Path) -> None:
    width, height = figure.canvas.get_width_height(physical=True)
    renderer = _Renderer(width, height, figure.dpi)
    figure.draw(renderer)
    image = Image.fromarray(np.asarray(renderer.buffer_rgba())).convert("RGB")
    image = image.quantize(method=Image.Quantize.FASTOCTREE)
    # Each colour is the mean of those that it stands for, which leaves the paper slightly grey.
    palette = np.reshape(image.getpalette() or [], (-1, 3))
    paper = np.argmax(image.histogram())
    palette[paper] = np.rint(255 * np.array(to_rgb(figure.get_facecolor())))
    image.putpalette(palette.ravel().tolist())
    image.save(path, dpi=(figure.dpi, figure.dpi))


class _Renderer(RendererAgg):
    """Fills the outlines of plain text, and remembers them. Agg would render each letter anew."""

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        return tuple(map(self.points_to_pixels, text_extent(s, prop.get_size_in_points())))

    def draw_text(
        self, gc: Any, x: float, y: float, s: str, prop: FontProperties, angle: float, *_: Any, **__: Any
    ) -> None:
        scale = self.points_to_pixels(prop.get_size_in_points()) / text_to_path.FONT_SCALE
        place = Affine2D().scale(scale).rotate_deg(angle).translate(x, round(self.height - y))
        gc.set_linewidth(0)
        gc.set_snap(False)
        self.draw_path(gc, _outline(s), place, gc.get_rgb())


@lru_cache(maxsize=1000)
def _outline(text: str) -> Outline:
    with without_font_warnings():
        vertices, codes = text_to_path.get_text_path(FontProperties(), text)
    return Outline(vertices, codes)
