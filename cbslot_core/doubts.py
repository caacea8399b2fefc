"""Signs that a result should not be trusted, each put in a sentence that names the frequencies."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .aperture import Aperture
from .checks import Reals
from .geometry import SlotArray
from .kernels import wavenumber
from .ports import scattering

WIDEST = 0.25  # wavelengths in the denser medium; the paper's results part from full wave here
STUBBIEST = 0.5  # width over length; the model has no current across the slot
MOST_GAIN = 1.02  # of S; axis testing alone breaks passivity by about a percent
MOST_ASYMMETRY = 0.05  # of S
RANGES_SHOWN = 6


def _where(frequencies: Reals, flagged: np.ndarray) -> str:
    """The flagged frequencies of a sorted sweep, with neighbours joined into ranges."""
    steps = np.flatnonzero(np.diff(np.r_[False, flagged, False])).reshape(-1, 2)
    ends = [dict.fromkeys(f"{f / 1e9:.5g}" for f in frequencies[[a, b - 1]]) for a, b in steps]
    more = f" and in {len(ends) - RANGES_SHOWN} more ranges" * (len(ends) > RANGES_SHOWN)
    return ", ".join(" to ".join(pair) for pair in ends[:RANGES_SHOWN]) + " GHz" + more


def _not_passive(s: np.ndarray) -> bool:
    try:
        np.linalg.cholesky(MOST_GAIN**2 * np.eye(len(s)) - s.conj().T @ s)
    except np.linalg.LinAlgError:
        return True
    return False


def find(
    array: SlotArray, frequencies: Reals, apertures: Sequence[Aperture], conserving: bool
) -> tuple[str, ...]:
    """Every doubt about a sorted sweep. ``conserving`` says that Galerkin's method made it."""
    slot = array.slot
    waves = slot.width * wavenumber(frequencies) * array.densest_index / (2 * np.pi)
    active, asymmetric = np.zeros((2, frequencies.size), bool)
    for i, aperture in enumerate(apertures):
        s = scattering(aperture.z)
        active[i], asymmetric[i] = _not_passive(s), abs(s - s.T).max() > MOST_ASYMMETRY
    remedy = "" if conserving else "; use method 'converged' with 'galerkin' testing"
    signs = [
        (
            waves > WIDEST,
            "The slot is too wide for the thin-slot model at {}: slot.width is over a quarter of "
            "a wavelength in the denser medium.",
        ),
        (
            np.full(frequencies.size, slot.width > STUBBIEST * slot.length),
            "The slot is too wide for its length at {}: slot.width is over half of slot.length.",
        ),
        (active, "The result is not passive at {}" + remedy + "."),
        (asymmetric & ~active, "The result is not reciprocal at {}" + remedy + "."),
        (
            np.array([not aperture.settled for aperture in apertures]),
            "The tolerance could not be confirmed at {}; see estimate_error().",
        ),
    ]
    return tuple(text.format(_where(frequencies, flags)) for flags, text in signs if flags.any())
