"""The terms of (1/2π) ∫ F_m(−k) D(k) G_n(k) dk for an even kernel D, which every rule adds up.

Near the origin the spectra are sampled. Far out they oscillate too fast for that, and Filon's
method samples only their envelopes.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import spherical_jn

from ..geometry.checks import Complexes, Numbers, Reals
from .path import legendre
from .series import Series

FarForm = tuple[Reals, Complexes]  # see Series.far_form


def waves(f: Series, k: Numbers, wall: float | None = None) -> list[Numbers]:
    """The amplitudes of cos kx and sin kx in ``f``; or of sin k(x + wall), for a mode.

    F(−k) G(k) has the sum of their products as its even part. An even ``f`` has only the first.
    """
    forth = f.spectra(k)
    if wall is not None:
        return [(forth * np.exp(1j * k * wall)[:, None]).imag]
    if f.even:
        return [forth]
    if np.isrealobj(k):
        return [forth.real, forth.imag]
    back = f.spectra(-k)
    return [(forth + back) / 2, (forth - back) / 2j]


@lru_cache(maxsize=8)
def _filon(edges: tuple[float, ...], order: int, offsets: tuple[float, ...]) -> Complexes:
    """Weights (nodes, x) for (1/π) ∫ p(k) exp(jkx) dk, exact for a polynomial p on each panel."""
    x, degree = np.array(offsets), np.arange(order)[:, None]
    half = np.diff(edges)[:, None, None] / 2
    middle = np.array(edges[:-1])[:, None, None] + half
    moments = np.where(x < 0, -1j, 1j) ** degree * spherical_jn(degree, half * abs(x))
    to_nodes = np.linalg.inv(legvander(legendre(order)[0], order - 1)).T
    return (to_nodes @ moments * np.exp(1j * middle * x) * 2 * half / np.pi).reshape(-1, x.size)


def moved(form: FarForm, shift: float, mirrored: bool) -> FarForm:
    """The far form of functions that are moved, once reversed about x = 0 if ``mirrored``."""
    places, envelopes = form
    return (shift - places, envelopes.conj()) if mirrored else (shift + places, envelopes)


def carried(f: FarForm, g: FarForm, edges: Reals, walls: Sequence[float] = ()) -> Reals:
    """The weighted products (nodes, m, n) at Gauss's nodes on the panels between ``edges``.

    ``walls`` holds the distance between two walls and the x of their middle. Poisson's formula
    makes the sum over their modes an integral for each image of g, and only the nearest counts.
    """
    (here, left), (there, right) = f, g
    here, ours = np.unique(here, return_inverse=True)
    x, sign = there - here[:, None, None], np.ones(1)
    if walls:  # direct images lie at the even multiples of that distance, mirrored ones at the odd
        there, opposite = moved(g, 2 * walls[1], True)
        x, right = np.dstack([x, there - here[:, None, None]]), np.dstack([right, opposite])
        image = np.round(x / walls[0])
        x, sign = x - image * walls[0], np.where(image % 2, [0, 0, -1, -1], [1, 1, 0, 0])
    offsets, index = np.unique(x, return_inverse=True)
    weights = _filon(tuple(edges), len(left) // (edges.size - 1), tuple(offsets))
    fields = np.einsum("kpne,kne->kpn", weights[:, index.reshape(x.shape)] * sign, right)
    first, second = ours.reshape(-1, 2).T
    return (left[..., :1].conj() * fields[:, first] + left[..., 1:].conj() * fields[:, second]).real


def times(values: Complexes, real: Reals) -> Complexes:
    """Σ_i values[..., i] real[i, ...], without making the real array complex."""
    parts = np.tensordot(np.stack([values.real, values.imag]), real, 1)
    return parts[0] + 1j * parts[1]
