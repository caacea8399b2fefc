"""Write a plot to a file."""

import textwrap
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from ..files.text import one_line
from .style import STYLE

DPI = 150
# Matplotlib's own font has no Chinese, Japanese or Korean. These come with the common systems.
_FALLBACK_FONTS = (
    *("Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Segoe UI Emoji"),
    *("Arial Unicode MS", "Noto Sans CJK JP", "WenQuanYi Zen Hei"),
)


def writer(draw: Callable[[Any], Figure]) -> Callable[[Any, Path], None]:
    """A function that draws a run and saves it, under the title of the run's design."""
    return lambda run, path: save(lambda: draw(run), run.design.title, path)


def save(draw: Callable[[], Figure], title: str, path: Path) -> None:
    """Draw in the book's style, whatever the user's settings, with a title that is never TeX."""
    installed = set(fontManager.get_font_names())
    fonts = ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)]
    with matplotlib.style.context(["default", STYLE]), warnings.catch_warnings(record=True) as seen:
        figure = draw()
        figure.set_layout_engine("constrained", w_pad=0.1, h_pad=0.08)
        if title := one_line(title):
            heading = textwrap.fill(title, int(8 * figure.get_figwidth()), max_lines=2)
            figure.suptitle(heading, parse_math=False, family=fonts)
        figure.savefig(path, dpi=DPI, format="png")
    for warning in seen:
        if "Glyph" in str(warning.message):
            warning.message = UserWarning("No installed font has all the letters of the title.")
        warnings.warn(warning.message, stacklevel=2)
