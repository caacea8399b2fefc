"""The rows and phrases that the summaries of finite and endless arrays share."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import degrees

import numpy as np

from ..geometry.checks import Reals
from ..regions import wavenumber
from ..results import power
from ..results.ports import Ports
from . import findings
from .design import Design
from .findings import Miss, middle_port, worst_reflection
from .layout import port_names
from .pattern import decibels
from .text import one_line

WAVES_LISTED = 4
PORTS_LISTED = 6  # beyond this the summary names the best and the worst
BANDS_LISTED = 4
RESONANCES_LISTED = 6
MOSTLY = 0.5  # a match that radiates less than this of what it takes in is mostly loss
LABEL, TEXT = 18, 80  # the columns' widths
FATES = {
    "radiated": "radiated",
    "reflected": "reflected",
    "coupled": "taken by the undriven ports' loads",
    "cavity_loss": "lost in the cavity",
    "cover_loss": "lost in the cover",
    "guided": "carried off by surface waves",
    "imbalance": "unaccounted for (the method's error)",
}


def table(title: str, rows: Mapping[str, Iterable[str]], cautions: Iterable[str]) -> str:
    """Labelled rows under a title. A row with no lines is left out."""
    lines = [title] if (title := one_line(title)) else []
    wrapped = [line for text in cautions for line in textwrap.wrap(text, TEXT)]
    for label, texts in {**rows, "Caution": wrapped}.items():
        lines += [f"{label * (n == 0):<{LABEL}}{text}" for n, text in enumerate(texts)]
    return "\n".join(lines)


def method(name: str, transverse: str) -> str:
    """How a design was solved."""
    full = transverse == "full"
    return f"{name}, " + ("the whole aperture field" if full else f"{transverse} testing")


def against(transverse: str) -> str:
    """What the error is estimated against."""
    return f"against a finer solve of the same {'thin-slot ' * (transverse != 'full')}model"


def direction(design: Design) -> str:
    """Where the drive steers."""
    theta, phi = map(degrees, design.scan)
    return f"theta = {theta:g} deg, phi = {phi:g} deg" if theta else "broadside"


def surface_waves(design: Design) -> Iterator[str]:
    """The waves that the cover guides at the spot frequency; nothing with no cover."""
    frequency = design.spot_frequency
    waves = power.surface_waves(design.array, frequency)
    if design.array.cover:
        yield f"{len(waves) or 'none'} guided by the cover at {ghz(frequency)}"
    for wave in waves[:WAVES_LISTED]:
        speed = f"beta = {wave.beta / wavenumber(frequency):.5g} k0"
        yield f"{wave.name}: {speed}, falling by 1/e in {1e3 / wave.alpha:.4g} mm above the cover"
    if len(waves) > WAVES_LISTED:
        yield f"and {len(waves) - WAVES_LISTED} more, all faster"


def the_rest(shares: Mapping[str, float], fates: Mapping[str, str]) -> Iterator[str]:
    """The shares of the power that are large enough to show, each with its fate."""
    rest = [name for name in fates if name != "radiated" and abs(shares[name]) >= 5e-4]
    for n, name in enumerate(rest):
        yield f"{'the rest:' * (n == 0):<10}{shares[name]:.1%} {fates[name]}"


def coarse_sweep(misses: Sequence[Miss]) -> Iterator[str]:
    """A sentence, if the sweep passes over a resonance."""
    if misses:
        miss, *others = misses
        true, line = (fixed(decibels(abs(r) ** 2)) for r in (miss.reflection, miss.suggested))
        more = ", ".join(f"{f / 1e9:.5g}" for f in sorted(one.frequency for one in others))
        yield (
            f"The sweep is too coarse: it passes over a resonance between {miss.below / 1e9:.5g} "
            f"and {ghz(miss.above)}. At {ghz(miss.frequency)} the reflection is {true} dB, "
            f"{abs(miss.reflection - miss.suggested):.2f} off the straight line on the Smith "
            f"chart, which gives {line} dB. Add points there"
            + f", and near {more} GHz" * bool(others)
            + "."
        )


def widest(bands: Reals) -> Reals:
    """The bands that are listed."""
    return bands[np.sort(np.argsort(bands[:, 0] - bands[:, 1])[:BANDS_LISTED])]


def ghz(frequency: float) -> str:
    """A frequency with its unit."""
    return f"{frequency / 1e9:.5g} GHz"


def fixed(value: Reals | float, places: int = 1) -> str:
    """A number to so many places, never as minus zero."""
    return f"{float(value):z.{places}f}"


def band(frequencies: Reals, low: float, high: float) -> str:
    """One matched band of a sweep."""
    if frequencies.size == 1:
        return f"matched at {ghz(low)}, the only frequency"
    cut = ", cut off by the sweep" * int(low == frequencies[0] or high == frequencies[-1])
    return f"{low / 1e9:.5g} to {ghz(high)} ({2 * (high - low) / (high + low):.1%}{cut})"


def match(design: Design, driven: Ports, bands: Reals) -> Iterator[str]:
    """The matched bands, and the best match."""
    frequencies, level, worst = design.frequencies, design.match_level, worst_reflection(driven)
    yield from (band(frequencies, low, high) for low, high in widest(bands))
    if len(bands) > BANDS_LISTED:
        yield f"and {len(bands) - BANDS_LISTED} more, all narrower"
    best = f"{fixed(decibels(worst.min() ** 2))} dB at {ghz(frequencies[worst.argmin()])}"
    yield f"{'' if bands.size else 'none '}with every driven port below {level:g} dB; best {best}"


def resonances(driven: Ports) -> Iterator[str]:
    """Those of the middle driven port."""
    if driven.frequencies.size == 1:
        return
    port = middle_port(driven)
    found = findings.resonances(driven.frequencies, driven.active_impedance[:, port])
    if not found:
        yield f"none seen: port {port + 1}'s active reactance has one sign at every point"
        return
    yield f"where port {port + 1}'s active reactance is zero"
    for frequency, resistance, series in found[:RESONANCES_LISTED]:
        yield f"{ghz(frequency)}: {'series' if series else 'parallel'}, {fixed(resistance)} ohm"
    if len(found) > RESONANCES_LISTED:
        yield f"and {len(found) - RESONANCES_LISTED} more, all higher"


def impedances(spot: Ports) -> Iterator[str]:
    """Each driven port's at one frequency, or those of a few that stand for many."""
    impedance, reflection = spot.active_impedance[0], abs(spot.active_reflection[0])
    listed = dict.fromkeys(np.flatnonzero(spot.sources[0]).tolist(), "")
    if len(listed) > PORTS_LISTED:
        level = np.round(reflection, 9)  # of a mirrored pair, the first
        listed = {
            middle_port(spot): " (middle)",
            int(np.nanargmin(level)): " (best)",
            int(np.nanargmax(level)): " (worst)",
        }
    yield f"at {ghz(spot.frequencies[0])}"
    array = spot.array
    names = None if array.uniform_row or array.ports == 1 else port_names(array)
    for port, note in sorted(listed.items()):
        note += f"; {names[port].replace('_', ' ')}" if names else ""
        z = impedance[port]
        ohms = f"{fixed(z.real)} {'-' if z.imag < 0 else '+'} j{fixed(abs(z.imag))} ohm"
        returned = fixed(decibels(reflection[port] ** 2))
        yield f"port {port + 1}: {ohms}, reflection {returned} dB{note}"
