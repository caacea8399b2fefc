"""Every region answers the same question; its short cuts, limits and symmetries must agree."""

from dataclasses import replace

import numpy as np
import pytest
from samples import random_cover, random_element

import cbslot_core as cb
from cbslot_core import converged, regions
from cbslot_core.assembly.element import Element
from cbslot_core.cases import F0, LAMBDA0, THREE_DOUBLES
from cbslot_core.converged.basis import choose_patches
from cbslot_core.figures import load_case
from cbslot_core.regions import Band, Model
from cbslot_core.spectral.patches import TERMS, Patch
from cbslot_core.spectral.path import gauss

K0 = regions.wavenumber(F0 * np.array([0.5, 1.0, 2.0]))
BAND = Band(K0[0], K0[-1])


def element(array, full=True, tolerance=0.03):
    return Element(array, choose_patches(array, K0[-1], tolerance, full), BAND, Model("galerkin"))


@pytest.mark.parametrize("transverse", ["axis", "galerkin"])
@pytest.mark.parametrize(
    ("side", "here", "there"), [(0, [0] * 5, [0, 0.07, 1, 3, 40]), (1, [-0.2, -0.2], [-0.2, 0.1])]
)
def test_the_gaussian_split_agrees_with_the_closed_form_kernels(transverse, side, here, there):
    """The two share no quadrature: one integrates Hankel functions, the other fits Gaussians."""
    basis = converged.choose_basis(THREE_DOUBLES, K0[-1], 0.003)
    region = regions.facing(THREE_DOUBLES, BAND, Model(transverse))[side]
    places = [LAMBDA0 * np.outer(y, [0, 1]) for y in (here, there)]
    patch = Patch.thin(THREE_DOUBLES.slot, basis)
    closed = region.side_by_side(patch, *places, K0)[..., :5, :5]
    split = region.admittance(patch, patch, *places, K0)[..., :5, :5]
    assert (abs(split - closed).max((2, 3)) < 1e-5 * abs(closed).max((2, 3))).all()


def test_the_whole_field_between_far_slots_is_that_of_magnetic_dipoles_in_space():
    """Y = (2j/k0ζ0) ∬ (k² M·M′ − div M div M′) G over a ground plane, here by parts."""
    one = element(replace(load_case("offset_feed"), count=2))
    (patch,), step, k = one.patches, LAMBDA0 * np.array([0.8, -0.5]), K0[1]
    (u, du), (v, dv) = gauss([0, np.pi], 30), gauss([0, np.pi], 20)
    x, y = np.meshgrid(patch.along.half * np.cos(u), patch.across.half * np.cos(v), indexing="ij")
    area = np.outer(patch.along.half * np.sin(u) * du, patch.across.half * np.sin(v) * dv).ravel()
    n, thin = patch.along.size, patch.along.size * (patch.across.size + 1)
    picked = [0, patch.along.sizes[0], n, thin, patch.size - n]  # even, odd, across, M_y, a loop
    parts = patch.components(np.eye(patch.size)[picked])
    values = [(a.values(x.ravel()), w.real, b.values(y.ravel())) for a, b, w in parts]
    currents = np.stack([np.einsum("pi,mij,pj->mp", *one) * area for one in values], 1)
    points = np.array([x.ravel(), y.ravel()])
    apart = points[:, None, :] + step[:, None, None] - points[:, :, None]
    r = np.hypot(*apart)
    a, b = 1 - 1j / (k * r) - 1 / (k * r) ** 2, 1 - 3j / (k * r) - 3 / (k * r) ** 2
    dyad = a * np.eye(2)[..., None, None] - b * apart[:, None] * apart / r**2
    dyad *= 2j * k / regions.ZETA0 * np.exp(-1j * k * r) / (4 * np.pi * r)
    expected = np.einsum("map,abpq,nbq->mn", currents, dyad, currents, optimize=True)
    found = one.admittance(one.shared, K0, step[None])[1, 0][np.ix_(picked, picked)]
    scale = np.sqrt(np.outer(*[abs(expected.diagonal())] * 2))
    assert (abs(found - expected) < 1e-6 * scale + 1e-8 * scale.max()).all()


def test_the_whole_field_between_two_slots_of_a_cavity_is_the_plain_sum_over_its_modes():
    slots = cb.Slot(9e-3, 2e-3, 1e-3, shift=2e-3), cb.Slot(12e-3, 1e-3, shift=-1e-3)
    box = cb.Cavity(17e-3, 13e-3, 2e-3, 2.0)
    one, k = element(cb.SlotArray(slots, box, (-3e-3, 2.5e-3))), K0[1]
    kx, ky = np.arange(60) * np.pi / box.length, np.arange(6000) * np.pi / box.width
    gamma = np.sqrt(kx[:, None] ** 2 + ky**2 - 2 * k**2 + 0j)
    # A smooth taper in k_y removes the ripple of cutting the sum off.
    weight = np.outer(2.0 - (kx == 0), (2.0 - (ky == 0)) * np.exp(-((3 * ky / ky[-1]) ** 8)))
    weight = weight * 1j / (k * regions.ZETA0 * gamma * np.tanh(gamma * box.depth))

    def amplitudes(patch, place, function):
        parts = []
        for term, (i, j, sign) in zip(TERMS[:2], patch.table[function], strict=False):
            x = patch.x[term.along].spectra(kx)[:, i] * np.exp(
                1j * kx * (place[0] + box.length / 2)
            )
            y = patch.y[term.across].spectra(ky)[:, j] * np.exp(
                1j * ky * (place[1] + box.width / 2)
            )
            parts.append(
                sign * (np.outer(x.real, y.imag) if term.along else np.outer(x.imag, y.real))
            )
        return (*parts, kx[:, None] * parts[0] + ky * parts[1])

    y = one.inside(K0)[0][1][one.spans[0], one.spans[1]]
    loops = [patch.size - patch.along.size for patch in one.patches]
    for m, n in ((0, 0), (loops[0], 0), loops):
        f, g = map(amplitudes, one.patches, one.places, (m, n))
        total = (weight * (2 * k**2 * (f[0] * g[0] + f[1] * g[1]) - f[2] * g[2])).sum()
        assert y[m, n] == pytest.approx(total / (box.length * box.width), abs=2e-8 * abs(y[0, 0]))


@pytest.mark.parametrize("seed", range(3))
def test_admittances_are_reciprocal_with_each_half_computed_apart(seed):
    rng = np.random.default_rng(seed)
    one = element(random_element(rng, 2, lossy=True, cover=random_cover(rng, True)), seed == 0)
    step = np.array([one.array.cavity.length, -one.array.cavity.width])
    forth, back, own = one.admittance(one.shared, K0, np.array([step, -step, 0 * step])).swapaxes(
        0, 1
    )
    inside, _, shut = one.inside(K0)
    for y, other in ((forth, back), (own, own), (inside, inside), (shut, shut)):
        assert abs(y - other.mT).max() <= 1e-9 * abs(y).max()


def test_the_kernel_under_a_layer_of_the_same_medium_is_the_half_spaces():
    covered = replace(THREE_DOUBLES, cover=(cb.Layer(1e-3, 2.34),))
    kx = K0[1] * np.array([0.3 + 0.1j, 1.5 + 0.2j, 2, 9, 100])
    for transverse in ("axis", "galerkin"):
        bare, under = (
            regions.kernel_up(a, kx, K0[1], transverse) for a in (THREE_DOUBLES, covered)
        )
        assert (abs(under - bare).max((1, 2)) < 1e-6 * abs(bare).max((1, 2))).all()
