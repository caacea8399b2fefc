"""Putting a table, or a figure with its caption and alt text, on a page or in a notebook."""

import os
import sys
from base64 import b64encode
from collections.abc import Sequence
from html import escape
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..geometry.checks import InputError

SCREEN_DPI = 110  # CSS pixels to the inch: a figure of the default width fills the text column
STILL_DPI = 200  # sharp on a dense screen; a slider's many frames make do with less


def building() -> bool:
    """Whether this kernel runs for the published book. The book's Sphinx extension says so."""
    return os.environ.get("CBSLOT_BOOK") == "1"


def take(figure: Figure, dpi: float) -> FigureCanvasAgg:
    """Take a figure from pyplot, which would show it a second time, and give it a canvas."""
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)
    canvas = FigureCanvasAgg(figure)
    figure.set_dpi(dpi)
    return canvas


def snapshot(canvas: FigureCanvasAgg) -> Image.Image:
    """The canvas as it was last drawn."""
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def encode(picture: Image.Image, kind: str = "webp") -> str:
    """A picture as base64 text."""
    data = BytesIO()
    # Lines on white pack well without loss. A colour map takes five times the room that way.
    lines = np.mean(np.asarray(picture)[::8, ::8] == 255) > 0.6
    # More effort than this takes several times as long and saves a few per cent.
    picture.save(data, kind, lossless=bool(lines), method=1, quality=10 if lines else 90)
    return b64encode(data.getvalue()).decode()


def image_tag(figure: Figure, data: str, alt: str, kind: str = "webp") -> str:
    """An HTML image that holds its own data and reserves its own room."""
    width, height = np.round(figure.get_size_inches() * SCREEN_DPI).astype(int)
    return (
        f'<img src="data:image/{kind};base64,{data}" alt="{escape(alt)}" width="{width}" '
        f'height="{height}" style="max-width:100%;height:auto">'
    )


def check_words(caption: str, alt: str) -> None:
    """Refuse a figure that a reader, or a reader who cannot see it, could not follow."""
    for key, text in {"caption": caption, "alt": alt}.items():
        if not isinstance(text, str) or not text.strip():
            raise InputError(f"{key} is {text!r}; describe the figure in a sentence or two")


def publish(html: str, caption: str, name: str) -> None:
    """Hand the book a numbered figure, through the directive of its Sphinx extension."""
    html, caption = (" ".join(text.split()) for text in (html, caption))
    display({"text/markdown": f"````{{drawn-figure}} {name}\n\n{html}\n\n{caption}\n````"})


def display(bundle: dict[str, Any]) -> None:
    """Send a MIME bundle to the notebook."""
    from IPython import display as ipython

    ipython.display({"text/plain": "A figure", **bundle}, raw=True)


def show(figure: Figure, *, caption: str, alt: str, name: str = "") -> None:
    """Show a figure with its caption, in a notebook or in the book.

    Parameters
    ----------
    figure : a matplotlib figure.
    caption : one paragraph of Markdown, which may hold maths.
    alt : what the figure shows, in plain words, for a reader who cannot see it.
    name : a label by which the book's text can refer to the figure.
    """
    check_words(caption, alt)
    canvas = take(figure, STILL_DPI)
    canvas.draw()
    if building():
        publish(image_tag(figure, encode(snapshot(canvas)), alt), caption, name)
    else:
        display({"text/html": image_tag(figure, encode(snapshot(canvas), "png"), alt, "png")})
        display({"text/markdown": caption})


def show_table(header: Sequence[str], *rows: Sequence[str]) -> None:
    """Show rows of Markdown text as a table."""
    lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
    display({"text/plain": "A table", "text/markdown": "\n".join(lines)})
