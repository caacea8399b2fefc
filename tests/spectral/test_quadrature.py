"""Paths, tails and the Toeplitz inverse, against closed forms and dense algebra."""

import numpy as np
import pytest
from scipy import special

import cbslot_core as cb
from cbslot_core.spectral import path, rules, shapes, sources, toeplitz
from cbslot_core.spectral.series import Part, Series

SLOT = cb.Slot(length=0.7, width=0.06, gap=0.1)
CHEBYSHEV = shapes.Chebyshev(SLOT.length, 8)
START = 40.0


def integral():
    tail = rules.Tail(SLOT, START, SLOT.length)
    return rules.integral_rule(path.oscillating(0, START, SLOT.length), tail)


@pytest.mark.parametrize("pole", [0.2, 5.0, 12.0])
def test_the_detour_passes_above_a_pole(pole):
    kx, dk = path.detour(12.0, START, reach=1.0)
    principal_value = np.log((START - pole) / pole)
    assert dk @ (1 / (kx - pole)) == pytest.approx(principal_value - 1j * np.pi, rel=1e-6)


def test_the_real_path_integrates_through_a_branch_point():
    k = np.array([3.0, 12.0])
    kx, dk = path.through_branch_point(k, (3, 12), START, length=0.7, distance=1.0)
    value = (dk / np.sqrt(kx**2 - k[:, None] ** 2 + 0j)).sum(1)
    np.testing.assert_allclose(value, np.arccosh(START / k) - 0.5j * np.pi, rtol=1e-7)


def test_the_tail_gives_the_weber_schafheitlin_integrals():
    """∫ J_μ J_ν / z dz is 1/2ν for equal odd orders and zero otherwise; it converges as 1/z."""
    rule = integral()
    value = np.tensordot(rule.nodes, rule.products(CHEBYSHEV, CHEBYSHEV), 1)
    np.testing.assert_allclose(value, np.diag(np.pi / 2 * CHEBYSHEV.orders), atol=2e-5)


@pytest.mark.parametrize("cavity_length", [0.7, 0.701, 0.79, 9.0])
def test_the_modal_sum_obeys_parseval(cavity_length):
    feed = sources.Feed(SLOT.gap)
    rule = rules.modal_rule(SLOT, cavity_length, START)
    assert rule.products(feed, feed).sum() == pytest.approx(1 / SLOT.gap, rel=1e-5)
    assert rule.products(CHEBYSHEV, CHEBYSHEV).sum(0)[0, 0] == pytest.approx(2 * SLOT.length / 3)


@pytest.mark.parametrize("cavity_length", [0.7, 0.7003, 0.79])
def test_the_modal_tail_matches_a_million_modes(cavity_length):
    rule = rules.modal_rule(SLOT, cavity_length, START)
    value = rule.nodes @ rule.products(CHEBYSHEV, CHEBYSHEV)[:, 0, 0]
    kxm = path.cavity_wavenumbers(cavity_length, 1_000_000)
    terms = kxm * shapes.Chebyshev(SLOT.length, 1).spectra(kxm)[:, 0] ** 2
    assert value == pytest.approx(2 / cavity_length * terms.sum(), rel=1e-5)


@pytest.mark.parametrize(("cavity_length", "shift"), [(None, 0), (0.79, 0.03), (1.4, -0.2)])
def test_rules_overlap_functions_with_no_symmetry_as_they_do_in_space(cavity_length, shift):
    """The feed is moved to x from 0.15 to 0.25, where √(1 − u²) U_n(u) has known integrals."""
    slot = cb.Slot(SLOT.length, SLOT.width, SLOT.gap, feed=0.2, shift=shift)
    both = Series(tuple(Part(shapes.Chebyshev(0.7, 2, odd)) for odd in (False, True)), 0.35)
    feed = Series((Part(sources.Feed(slot.gap), slot.feed),), 0.35)
    rule = integral() if cavity_length is None else rules.modal_rule(slot, cavity_length, START)
    x, dx = path.gauss([0.15, 0.25], 20)
    means = special.eval_chebyu([[0], [2], [1], [3]], x / 0.35) * np.sqrt(1 - (x / 0.35) ** 2) @ dx
    np.testing.assert_allclose(rule.products(both, feed).sum(0)[:, 0] * slot.gap, means, rtol=1e-5)
    assert rule.products(feed, feed).sum() == pytest.approx(1 / slot.gap, rel=1e-5)


@pytest.mark.parametrize("shift", [0.02, 0.0449, 0.045])
def test_the_modal_tail_of_a_shifted_slot_matches_two_million_modes(shift):
    """At the largest shift the slot touches a wall, so its mirror image counts most."""
    slot, length = cb.Slot(0.7, 0.06, 0.1, shift=shift), 0.79
    both = Series(tuple(Part(shapes.Chebyshev(0.7, 1, odd)) for odd in (False, True)), 0.35)
    rule = rules.modal_rule(slot, length, START)
    k = np.pi * np.arange(1, 2_000_001) / length
    z, phase = 0.35 * k, k * (length / 2 + shift)
    modes = np.pi / k * [special.j1(z) * np.sin(phase), 2 * special.jv(2, z) * np.cos(phase)]
    found = np.tensordot(rule.nodes, rule.products(both, both), 1)
    np.testing.assert_allclose(found, 2 / length * k * modes @ modes.T, atol=2e-5)


def test_a_family_of_ones_own_needs_only_carriers_spectra_and_envelopes():
    class Pulse:
        carriers = np.array([0.2])

        def spectra(self, kx):
            return (2 * np.sin(0.2 * kx) / kx)[..., None]

        def envelopes(self, kx):
            return (-2j / kx)[:, None]

    assert integral().products(Pulse(), Pulse()).sum() == pytest.approx(0.4, rel=1e-6)


@pytest.mark.parametrize("count", [1, 2, 7])
def test_levinson_inverts_a_symmetric_block_toeplitz_matrix(count):
    rng = np.random.default_rng(count)
    blocks, ports, vector = (
        rng.normal(size=(*shape, 2)).view(complex)[..., 0]
        for shape in ((count, 3, 3), (3, 2), (count, 3))
    )
    blocks[0] += blocks[0].T
    rows = [
        [blocks[m - n] if m >= n else blocks[n - m].T for n in range(count)] for m in range(count)
    ]
    inverse, feeds = np.linalg.inv(np.block(rows)), np.kron(np.eye(count), ports)

    generator, middle = toeplitz.factor(blocks[None])
    projected = toeplitz.project(generator, middle, ports[None]).reshape(2 * count, -1)
    np.testing.assert_allclose(projected, feeds.T @ inverse @ feeds, atol=1e-9)
    applied = toeplitz.apply(generator[0], middle[0], vector)
    np.testing.assert_allclose(applied.ravel(), inverse @ vector.ravel(), atol=1e-9)
