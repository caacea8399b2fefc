"""The curves of a design's variants, laid over one another."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from ..files.key import Key
from ..files.pattern import decibels
from ..files.variants import Variant, Writer
from ..results.solution import describe
from .saving import save
from .sketch import INK

NAMED = 12  # curves that a legend names; more get a colour bar


def writers(key: Key, stem: str) -> dict[str, Writer]:
    """The name of the sweep's plot, and the function that writes it."""

    def write(variants: Sequence[Variant], path: Path) -> None:
        save(lambda: overlay(key, variants), variants[0].design.title, path)

    return {f"{stem}.png": write}


def overlay(key: Key, variants: Sequence[Variant]) -> Figure:
    """Resistance, reactance and reflection against frequency, or at one against the key."""
    figure = Figure((9, 8), layout="constrained")
    axes = figure.subplots(3, sharex=True)
    unit, size = key.unit()
    values, name = np.array([one.value for one in variants]) / size, str(key)
    name += f" ({unit})" * bool(unit)
    curves = [
        np.array([one.impedance.real, one.impedance.imag, decibels(one.reflection**2)])
        for one in variants
    ]
    frequencies = np.unique(np.concatenate([one.design.frequencies for one in variants]))
    if frequencies.size == 1:
        for ax, curve in zip(axes, np.hstack(curves), strict=True):
            ax.plot(values, curve, "o-")
            ax.margins(x=0.03)
        axes[2].set_xlabel(f"{name}, at {describe(frequencies)}")
    else:
        shades = ListedColormap(colormaps["viridis"](np.linspace(0, 0.88, 256)))  # less its palest
        scale, few = Normalize(values.min(), values.max()), len(variants) <= NAMED
        places = np.linspace(0, 1, len(variants)) if few else scale(values)
        for one, three, place in zip(variants, curves, places, strict=True):
            f, label = one.design.frequencies / 1e9, key.label(one.value)
            for ax, curve in zip(axes, three, strict=True):
                ax.plot(f, curve, "o" if f.size == 1 else "-", color=shades(place), label=label)
        if few:
            figure.legend(handles=list(axes[0].lines), title=str(key), loc="outside right center")
        else:
            figure.colorbar(ScalarMappable(scale, shades), ax=axes, label=name, aspect=40)
        axes[2].set_xlabel("Frequency (GHz)")

    ports = {one.port for one in variants}
    port = f"port {ports.pop() + 1}" if len(ports) == 1 else "the middle driven port"
    level = variants[0].design.match_level
    axes[0].set(title=f"Active impedance of {port}", ylabel="Resistance (Ω)")
    axes[1].set_ylabel("Reactance (Ω)")
    axes[2].set(title="Active reflection of the worst driven port", ylabel="Reflection (dB)")
    axes[2].axhline(level, color=INK, ls=":", lw=1.2)
    low, high = axes[2].get_ylim()
    axes[2].set_ylim(max(low, min(-50, level - 10)), max(high, 0))
    return figure
