"""Figures with controls: live widgets in Jupyter, and a player of stored frames in the book."""

import json
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from html import escape
from itertools import product
from math import prod
from typing import Any

import numpy as np

from ..geometry.checks import InputError
from .frames import Frames
from .output import building, check_words, display, encode, image_tag, publish

MOST_FRAMES = 150  # about 4 MB, all that a page may weigh


class _Control:
    def __init__(
        self, label: str, values: list[Any], texts: list[str], start: int, printed: int
    ) -> None:
        if len(texts) < 2 or len(set(texts)) < len(texts):
            raise InputError(f"{label} shows {texts}; give two or more values that read apart")
        self.label, self.values, self.texts, self.start = label, values, texts, start
        self.printed = printed


class Slider(_Control):
    """A number that the reader slides through given values.

    Parameters
    ----------
    label : its name, in plain text.
    values : the numbers at which it stops.
    unit : shown after the number.
    start : it starts at the value nearest to this; by default, at the first.
    fmt : how the number is written, as for ``format``.
    printed : the book's PDF shows the value nearest to this; by default, the one it starts at.
    """

    def __init__(
        self,
        label: str,
        values: Iterable[float],
        unit: str = "",
        start: float | None = None,
        fmt: str = ".3g",
        printed: float | None = None,
    ) -> None:
        stops = np.array(list(values))
        space = "" if unit in ("", "°", "%") else " "
        texts = [f"{value:{fmt}}{space}{unit}" for value in stops]
        nearest = 0 if start is None or not texts else int(np.argmin(abs(stops - start)))
        still = nearest if printed is None or not texts else int(np.argmin(abs(stops - printed)))
        super().__init__(label, stops.tolist(), [_minus(text) for text in texts], nearest, still)


def _minus(text: str) -> str:
    return "−" + text[1:] if text.startswith("-") else text


class Choice(_Control):
    """One of a few options.

    Parameters
    ----------
    label : its name, in plain text.
    options : the values, or a mapping from the text shown to the value.
    start : the text of the option chosen at first; by default, the first.
    printed : the text of the option that the book's PDF shows; by default, ``start``.
    """

    def __init__(
        self,
        label: str,
        options: Iterable[Any] | Mapping[str, Any],
        start: str | None = None,
        printed: str | None = None,
    ) -> None:
        values = list(options.values() if isinstance(options, Mapping) else options)
        texts = [str(key) for key in (options if isinstance(options, Mapping) else values)]
        for key, text in {"start": start, "printed": printed}.items():
            if text is not None and text not in texts:
                raise InputError(f"{key} is {text!r}; choose from {texts}")
        first = 0 if start is None else texts.index(start)
        still = first if printed is None else texts.index(printed)
        super().__init__(label, values, texts, first, still)


def explore(
    draw: Callable[..., object],
    axes: Any,
    /,
    *,
    caption: str,
    alt: str,
    name: str = "",
    **controls: Slider | Choice,
) -> None:
    """Show a figure that follows one or more controls.

    In Jupyter a position is drawn when the reader first reaches it. For the book every position is
    drawn at once, and one that raises, or that would move the axes, fails the build.

    Parameters
    ----------
    draw : called as ``draw(axes, **values)``. What it adds is removed before the next call.
    axes : what ``plt.subplots`` returned, with the limits and anything else that never changes.
    caption, alt, name : as for :func:`show`.
    controls : a :class:`Slider` or a :class:`Choice` for each keyword of ``draw``.
    """
    check_words(caption, alt)
    if not controls or not all(isinstance(c, _Control) for c in controls.values()):
        raise InputError("explore needs a Slider or a Choice for each keyword of draw")
    knobs: list[_Control] = list(controls.values())
    start = tuple(knob.start for knob in knobs)

    def values(position: tuple[int, ...]) -> dict[str, Any]:
        return {key: c.values[i] for (key, c), i in zip(controls.items(), position, strict=True)}

    frames = Frames(draw, axes, values(start))

    @cache
    def frame(position: tuple[int, ...]) -> str:
        try:
            return encode(frames.first if position == start else frames(values(position)))
        except Exception as error:
            where = (f"{k.label} = {k.texts[i]}" for k, i in zip(knobs, position, strict=True))
            error.add_note(f"at {', '.join(where)}")
            raise

    def picture(position: tuple[int, ...]) -> str:
        return image_tag(frames.figure, frame(position), alt)

    if building():
        publish(_player(knobs, picture(start), frame), caption, name)
    else:
        display({**_widget(knobs, picture), "text/html": picture(start)})
        display({"text/markdown": caption})


def _player(knobs: list[_Control], picture: str, frame: Callable[[tuple[int, ...]], str]) -> str:
    """HTML for every position. The book's player.js brings it to life."""
    sizes = [len(knob.values) for knob in knobs]
    if prod(sizes) > MOST_FRAMES:
        raise InputError(f"the controls have {prod(sizes)} positions; the limit is {MOST_FRAMES}")
    data = {
        "texts": [knob.texts for knob in knobs],
        "printed": [knob.printed for knob in knobs],
        "frames": [frame(position) for position in product(*map(range, sizes))],
    }
    script = json.dumps(data).replace("<", r"\u003c")
    return (
        f'<div class="player">{picture}<div class="controls">{"".join(map(_row, knobs))}</div>'
        f'<script type="application/json">{script}</script></div>'
    )


def _row(knob: _Control) -> str:
    label, texts = escape(knob.label), [escape(text) for text in knob.texts]
    if isinstance(knob, Slider):
        widest = max(map(len, knob.texts)) + 1
        control = (
            f'<input type="range" max="{len(texts) - 1}" value="{knob.start}" aria-label="{label}" '
            f'aria-valuetext="{texts[knob.start]}" autocomplete="off">'
            f'<output aria-hidden="true" style="width:{widest}ch">{texts[knob.start]}</output>'
        )
    else:
        options = "".join(
            f'<label><input type="radio" value="{i}"{" checked" * (i == knob.start)}>{text}</label>'
            for i, text in enumerate(texts)
        )
        control = f'<span role="radiogroup" aria-label="{label}">{options}</span>'
    # A form for each control keeps its radio buttons apart from all others on the page.
    control = control.replace('type="radio"', 'type="radio" name="option"')
    return f'<form autocomplete="off"><span aria-hidden="true">{label}</span>{control}</form>'


def _widget(knobs: list[_Control], picture: Callable[[tuple[int, ...]], str]) -> dict[str, Any]:
    """The MIME bundle of live controls under their picture."""
    try:
        import ipywidgets
    except ImportError:
        raise ImportError("live sliders need ipywidgets: pip install ipywidgets") from None

    inputs = [
        (ipywidgets.SelectionSlider if isinstance(knob, Slider) else ipywidgets.ToggleButtons)(
            options=knob.texts,
            index=knob.start,
            description=knob.label,
            style={"description_width": "initial"},
            layout={"width": "min(100%, 45em)"},
        )
        for knob in knobs
    ]
    image, trouble = ipywidgets.HTML(picture(tuple(k.start for k in knobs))), ipywidgets.HTML()

    def update(_change: object) -> None:
        try:
            image.value, trouble.value = picture(tuple(each.index for each in inputs)), ""
        except Exception as error:  # Jupyter would hide it in a log, and show a stale picture
            trouble.value = f'<b role="alert">{escape(f"{type(error).__name__}: {error}")}</b>'

    for each in inputs:
        each.observe(update, "index")
    # Written out, because ipywidgets 7, which Colab has, lacks the method that gives this bundle.
    box = ipywidgets.VBox([image, *inputs, trouble])
    view = {"version_major": 2, "version_minor": 0, "model_id": box.model_id}
    return {"application/vnd.jupyter.widget-view+json": view}
