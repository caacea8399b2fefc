"""The far field of a known aperture field, (45)–(47), and the power that it carries."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ..assembly.aperture import Aperture
from ..geometry import SlotArray
from ..geometry.checks import Complexes, Numbers, Reals, pieces
from ..regions import ZETA0, stack
from ..spectral.patches import Functions, patches_of
from ..spectral.path import oscillating
from ..spectral.series import Series

TERMS_AT_ONCE = 2**19  # directions times functions or elements


class _Component(NamedTuple):
    """M_x or M_y on the slot at ``x``, ``y``, as :meth:`Patch.components` gives it."""

    axis: int
    x: float
    y: float
    along: Series
    across: Series
    grid: Complexes


def _components(array: SlotArray, basis: Functions, shapes: Complexes) -> list[_Component]:
    """Those of one element whose functions have the weights ``shapes``, (..., r, N)."""
    return [
        _Component(axis, patch.slot.shift, y, *part)
        for patch, span, y in zip(*patches_of(array.slots, basis), array.offsets, strict=True)
        for axis, part in enumerate(patch.components(shapes[..., span]))
    ]


def _spectrum(parts: Iterable[_Component], kx: Reals, ky: Reals, count: int) -> Complexes:
    """M_x and M_y, (2, n, m, count), of ``count`` currents for each of the n values of ``ky``."""
    total = np.zeros((2, *kx.shape, count), complex)
    spectra = cache(lambda series: series.spectra(kx))
    for axis, x, y, along, across, grid in parts:
        weights = np.einsum("ncij,nj->nic", grid, across.spectra(ky))
        place = np.exp(1j * (kx * x + ky[:, None] * y))
        total[axis] += spectra(along) @ weights * place[..., None]
    return total


class Current:
    """The magnetic current of a whole array, from the ``coefficients`` of its functions."""

    def __init__(self, array: SlotArray, basis: Functions, coefficients: Complexes):
        self.array, self.basis = array, basis
        self.weights = coefficients.reshape(array.rows * array.count, -1)
        # However many the elements, their currents are combinations of a few shapes.
        scale = np.maximum(abs(self.weights).max(0), 1e-300)
        u, sizes, vh = np.linalg.svd(self.weights / scale, full_matrices=False)
        keep = sizes >= 1e-13 * sizes[0]
        self.amounts = (u * sizes)[:, keep].reshape(array.rows, array.count, -1)
        self.shapes = vh[keep] * scale
        self._parts = _components(array, basis, self.shapes)

    def voltage(self, functions: Callable[[Series, float], Numbers]) -> Complexes:
        """Each slot's voltage, (slots, ...), from the values or spectra of a series put at an x."""
        means = [one for one in self._parts if one.axis == 0]  # only the profile m_t has a mean
        values = [np.inner(one.grid[..., 0], functions(one.along, one.x)) for one in means]
        return np.concatenate(np.tensordot(np.vstack(self.amounts), np.stack(values, 1), 1))

    def field(self, x: Reals, y: Reals) -> Complexes:
        """E_x = −M_y and E_y = M_x at points of the plane, (2, ...), V/m."""
        array, total = self.array, np.zeros((2, *x.shape), complex)
        for one in self._parts:
            row = abs(np.subtract.outer(x - one.x, array.row_centres)).argmin(-1)
            place = abs(np.subtract.outer(y - one.y, array.centres)).argmin(-1)
            u, v = x - one.x - array.row_centres[row], y - one.y - array.centres[place]
            on = (abs(u) < one.along.half) & (abs(v) < one.across.half)
            grid = np.tensordot(self.amounts[row[on], place[on]], one.grid, 1)
            along, across = one.along.values(u[on]), one.across.values(v[on])
            total[one.axis, on] += np.einsum("ni,nij,nj->n", along, grid, across)
        return np.array([-total[1], total[0]])

    def spectrum(self, kx: Reals, ky: Reals) -> Complexes:
        """M_x and M_y of (46), (2, n, m), V·m, for ``kx`` (n, m) and ``ky`` (n,)."""
        array, total = self.array, np.zeros((2, *kx.shape), complex)
        each = (kx.shape[1] + array.rows) * self.shapes.shape[1] + array.count
        for part in pieces(np.arange(ky.size), each, TERMS_AT_ONCE) if kx.size else ():
            x, y = kx[part], ky[part]
            rows = np.tensordot(np.exp(1j * np.outer(y, array.centres)), self.amounts, (1, 1))
            phases = np.exp(1j * x[..., None] * array.row_centres)
            if x.shape[1] == 1:  # the rows can be added first
                rows, phases = phases @ rows, np.ones(1)
            sums = (one._replace(grid=np.tensordot(rows, one.grid, 1)) for one in self._parts)
            total[:, part] = (_spectrum(sums, x, y, rows.shape[1]) * phases).sum(-1)
        return total

    def far_field(self, k0: float, theta: Reals, phi: Reals) -> tuple[Complexes, Complexes]:
        """E_θ and E_φ with exp(−jkr)/r removed, V."""
        kx, ky = transverse_wavenumbers(self.array, k0, theta, phi).T
        spectrum = self.spectrum(kx[:, None], ky).reshape(2, *np.broadcast(theta, phi).shape)
        return radiate(self.array, spectrum, k0, theta, phi)

    def radiated_power(self, k0: float) -> list[float]:
        """The far field's power above the plane and in any half space below, W, with no cover.

        The angle ψ is measured from the y axis and χ around it, so a row's array factor depends on
        ψ alone. Each gets as many nodes as the aperture's size needs, however narrow the beam.
        """
        array, powers = self.array, []
        halves = 2 if array.symmetric and array.rows == 1 else 1  # the pattern is then even in x
        for eps_r in [array.eps_r_above] + [array.eps_r_below] * (not array.cavity):
            k = k0 * eps_r**0.5
            psi, d_psi = oscillating(0, np.pi, k * np.hypot(array.extent, array.row_extent) + 4)
            chi, d_chi = oscillating(0, np.pi / halves, k * array.row_extent + 4)
            u, v = np.outer(np.sin(psi), np.cos(chi)), np.cos(psi)
            mx, my = self.spectrum(k * u, k * v)
            transverse = abs(mx) ** 2 + abs(my) ** 2 - abs(u * mx + v[:, None] * my) ** 2
            density = (k / (2 * np.pi)) ** 2 * transverse * eps_r**0.5 / (2 * ZETA0)
            powers.append(float(halves * (np.sin(psi) * d_psi) @ density @ d_chi))
        return powers


def transverse_wavenumbers(array: SlotArray, k0: float, theta: Reals, phi: Reals) -> Reals:
    """The k_x and k_y of each direction, with shape (directions, 2), rad/m."""
    k = k0 * refractive_index(array, theta) * np.sin(theta)
    return np.column_stack([np.ravel(k * np.cos(phi)), np.ravel(k * np.sin(phi))])


def cell_fields(array: SlotArray, found: Sequence[Aperture], k0: float, scans: Reals) -> Complexes:
    """E_θ and E_φ of one cell of an endless array for unit port currents, (scans, 2, P), V."""
    kx, ky = transverse_wavenumbers(array, k0, *scans.T).T
    unit = np.eye(len(found[0].z)) + 0j
    spectrum = np.empty((2, len(scans), len(unit)), complex)
    for basis in {id(one.basis): one.basis for one in found}.values():
        these = [i for i, one in enumerate(found) if one.basis is basis]
        shapes = np.array([found[i].coefficients(unit).T for i in these])
        parts = _components(array, basis, shapes)
        spectrum[:, these] = _spectrum(parts, kx[these, None], ky[these], len(unit))[:, :, 0]
    return np.stack(radiate(array, spectrum, k0, scans[:, :1], scans[:, 1:]), 1)


def radiate(
    array: SlotArray, spectrum: Complexes, k0: float, theta: Reals, phi: Reals
) -> tuple[Complexes, Complexes]:
    """E_θ and E_φ from M_x and M_y in the same directions: the stationary-phase result (47)."""
    k, above = k0 * refractive_index(array, theta), np.cos(theta) > -1e-12
    mx, my = spectrum * 1j * k * np.where(above, 1, -1) / (2 * np.pi)  # under the plane it is −m
    te = np.cos(theta) * (mx * np.cos(phi) + my * np.sin(phi))
    tm = mx * np.sin(phi) - my * np.cos(phi)
    if array.cover:  # each line carries its part to the top, from where the phase is taken back
        through = stack(k * np.sin(theta), k0, array.cover, array.eps_r_above)[1]
        height = sum(layer.thickness for layer in array.cover)
        through = np.where(above, through * np.exp(1j * k * abs(np.cos(theta)) * height), 1)
        te, tm = te * through[0], tm * through[1]
    return tm, te


def refractive_index(array: SlotArray, theta: Reals) -> Reals:
    """The index of the half space that ``theta`` points into; zero behind a cavity."""
    below = array.eps_r_below if array.cavity is None else 0.0
    return np.sqrt(np.where(np.cos(theta) > -1e-12, array.eps_r_above, below))


def intensity(array: SlotArray, fields: Sequence[Complexes], theta: Reals) -> Reals:
    """The power in a steradian from E_θ and E_φ, W."""
    admittance = refractive_index(array, theta) / ZETA0
    return (abs(fields[0]) ** 2 + abs(fields[1]) ** 2) * admittance / 2


def current_spectrum(
    array: SlotArray, basis: Functions, coefficients: Complexes, kx: Reals, ky: Reals
) -> Complexes:
    """M_x(k_x, k_y) of (46), V·m, for slot voltages whose weights on ``basis`` are (P, N)."""
    kx, ky = np.broadcast_arrays(kx, ky)
    spectrum = Current(array, basis, coefficients).spectrum(kx.reshape(-1, 1), ky.ravel())
    return spectrum[0].reshape(kx.shape)


def far_field(
    array: SlotArray, basis: Functions, coefficients: Complexes, k0: float, theta: Reals, phi: Reals
) -> tuple[Complexes, Complexes]:
    """E_θ and E_φ with exp(−jkr)/r removed, V, for the same voltages."""
    return Current(array, basis, coefficients).far_field(k0, theta, phi)


def radiated_power(array: SlotArray, basis: Functions, coefficients: Complexes, k0: float) -> float:
    """The far field's power with no cover, W, over the upper half space and an open lower one."""
    return sum(Current(array, basis, coefficients).radiated_power(k0))
