"""Signs that a result should not be trusted, each put in a sentence that names the frequencies."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..assembly.scattering import in_turn, scattering
from ..geometry import Cavity, SlotArray
from ..geometry.checks import Complexes, Reals, exceeds
from ..geometry.parts import LEAKY_SPACING
from ..regions import ZETA0, wavenumber

WIDEST = 0.25  # wavelengths in the denser medium; the paper's results part from full wave here
STUBBIEST = 0.5  # width over length; the model has no current across the slot
SHALLOW = 0.1  # a slot's width over the cavity's depth, from which a probe needs the whole field
SHIFTS = 4.0  # how many of its own shifts from a resonance a thin slot can be off by 0.1 in S
TALLEST_PROBE = 1 / 8  # wavelengths; the even current then costs about 0.08 in S
THICKEST_PROBE = 1 / 20  # wavelengths of radius
DEEPEST_SKIN = 0.05
MOST_GAIN = 1.02  # of S; axis testing alone breaks passivity by about a percent
MOST_CHANGE = 0.1  # of S on 50 Ω or on 500 Ω, when the two functions are set free
MOST_IMBALANCE = 1.12  # half a decibel; axis testing alone costs 8% at the widest slot
MOST_MISSING = 0.01  # of the accepted power; the converged method leaves a millionth
RANGES_SHOWN = 6

_USE_FULL = " Use method 'converged' with transverse 'full'."
Signs = Iterator[tuple[np.ndarray | bool, str]]


def _say(frequencies: Reals, flags: np.ndarray | bool, text: str) -> str:
    """``text`` with the flagged frequencies, neighbours joined into ranges; or "" with none."""
    order = np.argsort(frequencies)
    flags, ghz = np.broadcast_to(flags, order.shape)[order], frequencies[order] / 1e9
    steps = np.flatnonzero(np.diff(np.r_[False, flags, False])).reshape(-1, 2)
    ranges = [" to ".join(dict.fromkeys(f"{f:.5g}" for f in ghz[[a, b - 1]])) for a, b in steps]
    more = f" and in {len(ranges) - RANGES_SHOWN} more ranges" * (len(ranges) > RANGES_SHOWN)
    return text.format(", ".join(ranges[:RANGES_SHOWN]) + " GHz" + more) if ranges else ""


def _not_passive(z: Complexes) -> np.ndarray:
    s = scattering(z)
    margin = MOST_GAIN**2 * np.eye(s.shape[-1]) - s.conj().mT @ s
    try:
        np.linalg.cholesky(margin)  # several times cheaper than the eigenvalues
    except np.linalg.LinAlgError:
        return np.linalg.eigvalsh(margin).reshape(len(z), -1).min(1) < 0
    return np.zeros(len(z), bool)


def find(
    array: SlotArray,
    frequencies: Reals,
    z: Complexes,
    changes: Reals,
    tolerance: float | None,
    transverse: str = "galerkin",
    misplaced: ArrayLike = 0.0,
) -> tuple[str, ...]:
    """Every doubt about a sweep.

    Parameters
    ----------
    z : (F, ..., P, P), Ω.
    changes : how far S moved in the method's cross-check, at each frequency.
    tolerance : what the converged method was asked for; None for the paper's method.
    misplaced : how far the whole field moves the S of a lone element, where that was tried.
    """
    unsettled = "The tolerance could not be confirmed at {}; see estimate_error()."
    if tolerance is None:
        unsettled = "The paper's functions fail at {}; use method 'converged'."
    elif z.ndim > 3:
        unsettled = "The tolerance could not be confirmed for some scans at {}; loosen it."
    gains = "The result is not passive at {}; use method 'converged' with 'galerkin' testing."
    shifted = "The thin-slot model misplaces a resonance of the cavity at {}." + _USE_FULL
    signs = [
        *(_too_wide(array, frequencies) if transverse != "full" else ()),
        *(_beyond_the_cavity_model(array, array.cavity, frequencies) if array.cavity else ()),
        (in_turn(_not_passive, z), gains),
        (~(changes <= (tolerance or MOST_CHANGE)), unsettled),
        (np.greater(misplaced, MOST_CHANGE), shifted),
    ]
    return tuple(filter(None, (_say(frequencies, *sign) for sign in signs)))


def _too_wide(array: SlotArray, frequencies: Reals) -> Signs:
    widest = max(slot.width for slot in array.slots)
    yield (
        widest * wavenumber(frequencies) * array.densest_index > 2 * np.pi * WIDEST,
        "The slot is too wide for the thin-slot model at {}: slot.width is over a quarter of "
        "a wavelength in the denser medium." + _USE_FULL,
    )
    yield (
        any(slot.width > STUBBIEST * slot.length for slot in array.slots),
        "The slot is too wide for its length at {}: slot.width is over half of slot.length."
        + _USE_FULL,
    )
    yield (
        bool(array.probes and array.cavity and widest > SHALLOW * array.cavity.depth),
        "The thin-slot model misplaces the resonances of a shallow cavity with a probe, at {}: "
        "slot.width is over a tenth of cavity.depth." + _USE_FULL,
    )


def near_a_resonance(array: SlotArray, frequencies: Reals) -> np.ndarray:
    """Where a thin slot off the centre line may misplace a sharp resonance of its cavity.

    H across the slot lowers it by about πw²/(16 w_c h_c) of itself, which a thin slot leaves out.
    """
    cavity, width = array.cavity, max(slot.width for slot in array.slots)
    if cavity is None or not any(array.offsets):
        return np.zeros(frequencies.size, bool)
    near = min(SHIFTS * np.pi * width**2 / (16 * cavity.width * cavity.depth), 0.05)
    k = wavenumber(frequencies) * cavity.eps_r**0.5 / np.pi
    x, y = (np.arange(1, 1.05 * k.max() * size) / size for size in (cavity.length, cavity.width))
    modes = np.sort(np.hypot.outer(x, y), None)
    return np.diff(np.searchsorted(modes, np.outer(k, [1 - near, 1 + near])))[:, 0] > 0


def _beyond_the_cavity_model(array: SlotArray, cavity: Cavity, frequencies: Reals) -> Signs:
    k0 = wavenumber(frequencies)
    waves = k0 * cavity.eps_r**0.5 / (2 * np.pi)  # in a metre
    if array.probes:
        yield (
            cavity.depth * waves > TALLEST_PROBE,
            "A probe's current is not uniform at {}: cavity.depth is over an eighth of a "
            "wavelength in the filling.",
        )
        yield (
            max(probe.radius for probe in array.probes) * waves > THICKEST_PROBE,
            "A probe is too thick for an even current around it at {}: its radius is over a "
            "twentieth of a wavelength in the filling.",
        )
    if cavity.vias:
        yield (
            (cavity.vias.spacing * waves > WIDEST)
            | exceeds(cavity.vias.spacing, LEAKY_SPACING * cavity.vias.diameter),
            "The via fence leaks at {}: keep its spacing under two diameters, and under a "
            "quarter of a wavelength in the filling.",
        )
    if cavity.conductivity:
        skin = np.sqrt(2 / (k0 * ZETA0 * cavity.conductivity))
        least = np.minimum(min(cavity.length, cavity.width, cavity.depth), 1 / (2 * np.pi * waves))
        yield (
            skin > DEEPEST_SKIN * least,
            "The walls conduct too poorly for a surface impedance at {}: the skin depth is not "
            "small beside the cavity and the wavelength. cavity.conductivity is in S/m.",
        )


def unbalanced(array: SlotArray, frequencies: Reals, radiated: Reals, accepted: Reals) -> str:
    """The doubt about a gain whose far field does not carry the ports' power, or else ""."""
    flags = radiated > MOST_IMBALANCE * accepted
    if array.cavity is None or array.cavity.lossless:
        flags |= accepted > MOST_IMBALANCE * radiated
    text = (
        "The gain is doubtful at {}: radiated and accepted power do not balance; use method "
        "'converged' with 'galerkin' testing."
    )
    return _say(frequencies, flags, text)


def unaccounted(frequencies: Reals, found: Reals, accepted: Reals) -> str:
    """The doubt about a budget whose parts do not add up to the accepted power, or else ""."""
    text = (
        "The power's parts do not add up at {}: either almost none is accepted, or the cover holds "
        "a leaky wave too sharp to resolve."
    )
    return _say(frequencies, abs(found - accepted) > MOST_MISSING * abs(accepted), text)
