"""Layered covers: their lines, their surface waves and where the power goes."""

from dataclasses import replace

import numpy as np
import pytest
from samples import random_cover
from scipy import optimize, special

import cbslot_core as cb
from cbslot_core.cases import BASE_SLOT, F0, LAMBDA0, THREE_DOUBLES
from cbslot_core.figures import load_case
from cbslot_core.regions import ZETA0, stack, wavenumber
from cbslot_core.spectral.path import gauss

SLOT, K0 = load_case("covered_slot"), float(wavenumber(F0))
SWEEP = F0 * np.array([0.6, 1.0, 1.38])


def covered(*layers, **changes):
    return replace(SLOT, cover=[cb.Layer(LAMBDA0 * t, *rest) for t, *rest in layers], **changes)


def test_a_quarter_wave_layer_inverts_the_admittance():
    admittance, through = stack(0, K0, [cb.Layer(LAMBDA0 / 8, 4)])
    np.testing.assert_allclose(admittance, 4 / ZETA0)
    np.testing.assert_allclose(through, -2j)


@pytest.mark.parametrize("method", ["converged", "two-basis"])
@pytest.mark.filterwarnings("ignore:The paper's functions fail")
def test_a_layer_of_the_medium_above_changes_nothing(method):
    layered = replace(THREE_DOUBLES, cover=(cb.Layer(1e-3, 2.34),))
    bare, under = (cb.solve(a, SWEEP, method, tolerance=1e-6) for a in (THREE_DOUBLES, layered))
    assert abs(under.s() - bare.s()).max() < 1e-5
    fields = (one.drive([1, 2j, 0, 0, 0, 1]).far_field(0.7, 1.0) for one in (bare, under))
    np.testing.assert_allclose(*fields, rtol=1e-4)


def test_cutting_a_layer_in_two_changes_nothing():
    whole, cut = covered((0.1, 4, 0.02)), covered((0.003, 4, 0.02), (0.097, 4, 0.02))
    a, b = (cb.solve(one, SWEEP, tolerance=1e-6).s() for one in (whole, cut))
    assert abs(a - b).max() < 1e-5


def test_a_thick_lossy_layer_looks_like_its_own_half_space():
    lossy = covered((1.0, 3, 1.5))
    z = [cb.solve(replace(lossy, eps_r_above=beyond), F0).z for beyond in (1, 9)]
    np.testing.assert_allclose(*z, rtol=1e-6)


def test_a_slab_guides_the_waves_of_its_dispersion_equations():
    t, eps = 0.6 * LAMBDA0, 10.2
    waves = cb.surface_waves(covered((0.6, eps)), F0)
    assert [wave.name for wave in waves] == "TM0 TE1 TM1 TE2 TM2 TE3 TM3 TE4".split()  # noqa: SIM905
    for wave in waves:
        kz, alpha = np.sqrt(eps * K0**2 - wave.beta**2), np.sqrt(wave.beta**2 - K0**2)
        expected = kz * np.tan(kz * t) / eps if wave.kind == "TM" else -kz / np.tan(kz * t)
        assert alpha == pytest.approx(expected, rel=1e-9)


def test_a_thin_mask_guides_one_barely_bound_wave():
    t, k0 = 25e-6, float(wavenumber(2.45e9))
    (wave,) = cb.surface_waves(replace(SLOT, cover=(cb.Layer(t, 3.5),)), 2.45e9)
    assert wave.alpha == pytest.approx(k0**2 * t * 2.5 / 3.5, rel=1e-4)


def test_no_wave_is_guided_without_a_denser_layer():
    assert cb.surface_waves(BASE_SLOT, F0) == []
    assert cb.surface_waves(covered((0.2, 2), eps_r_above=3), F0) == []


CUT_OFF = 1 / (4 * 2.5**0.5)  # of TE1 in a slab of 3.5
HARD = {
    "at a cut-off": covered((CUT_OFF, 3.5)),
    "just past it": covered((CUT_OFF * (1 + 1e-6), 3.5)),
    "a thin mask": covered((2e-4, 3.5)),
    "thick and dense": covered((1.5, 10.2)),
    "twin guides": covered((0.6, 1), (0.1, 10), (2, 1), (0.1, 10)),
    "a mirror": covered((0.5, 1), *[(0.079, 10), (0.25, 1)] * 5),
    "a tunnel": covered((0.3, 4), (0.8, 1), eps_r_above=6),
    "a tiny slot": replace(covered((0.01, 3.5)), slot=cb.Slot(3e-4, 3e-5, 3e-5)),
    "far apart": covered((0.06, 3.5), count=2, pitch=100 * LAMBDA0),
    "open below": covered((0.06, 3.5), cavity=None, eps_r_below=2),
    "planar": covered((0.06, 3.5), count=4, rows=2),
}
RANDOM = {seed: replace(SLOT, cover=random_cover(np.random.default_rng(seed))) for seed in range(8)}


@pytest.mark.parametrize("name", HARD | RANDOM)
def test_radiated_and_guided_power_add_up_to_the_accepted_power(name):
    array = (HARD | RANDOM)[name]
    driven = cb.solve(array, F0).drive(1j + np.arange(array.ports))
    assert driven.power.cover_loss == driven.power.cavity_loss == 0
    np.testing.assert_allclose(sum(driven.power), driven.accepted_power, rtol=1e-6)


def test_the_impedance_is_continuous_through_a_cut_off():
    z = [cb.solve(covered((CUT_OFF * (1 + d), 3.5)), F0).z.item() for d in (-1e-7, 0, 1e-7)]
    np.testing.assert_allclose(z, z[1], rtol=1e-5)


def test_the_pattern_through_a_cover_carries_the_radiated_power():
    array = replace(load_case("offset_feed"), cover=load_case("covered_pair").cover, count=2)
    driven = cb.solve(array, F0, transverse="full").drive([1, 1j])
    (theta, d_theta), phi = gauss(np.linspace(0, np.pi / 2, 7)), np.arange(32) * np.pi / 16
    directivity = driven.directivity(theta[:, None], phi)[0].mean(1)
    assert directivity @ (np.sin(theta) * d_theta) == pytest.approx(2, rel=1e-6)


def test_a_lossy_cover_absorbs_what_its_lines_lose_between_bottom_and_top():
    array = covered((0.05, 1), (0.08, 4, 0.1))
    driven = cb.solve(array, F0).drive([1])
    (k_rho, dk), phi = (
        gauss(K0 * np.r_[np.linspace(0, 2, 201), 3, 5, 9, 17, 33]),
        (np.arange(60) + 0.5) * np.pi / 120,
    )
    kx, ky = np.outer(k_rho, np.cos(phi)), np.outer(k_rho, np.sin(phi))
    spectrum = abs(driven.slot_spectrum(kx)[0, 0] * special.j0(ky * array.slot.width / 2)) ** 2
    admittance, through = stack(k_rho, K0, array.cover)
    lost = admittance.real - abs(through) ** 2 * stack(k_rho, K0)[0].real
    rings = np.array([(spectrum * part(phi) ** 2).mean(1) for part in (np.cos, np.sin)])
    expected = (lost * rings).sum(0) @ (k_rho * dk) / (4 * np.pi)
    assert driven.power.guided + driven.power.cover_loss == pytest.approx(expected, rel=1e-4)


def test_a_little_loss_moves_the_guided_power_little():
    none, one, two = (
        cb.solve(covered((0.06, 3.5, d)), F0).drive([1]).power for d in (0, 1e-4, 2e-4)
    )
    assert one.guided == pytest.approx(none.guided, rel=1e-3)
    assert two.cover_loss / one.cover_loss == pytest.approx(2, rel=1e-3)


def test_coupling_under_a_cover_falls_as_the_root_of_distance_with_the_waves_phase():
    eps, t, apart = 3.5, 0.06 * LAMBDA0, LAMBDA0 * np.array([100, 400])

    def mismatch(beta):
        kz = np.sqrt(eps * K0**2 - beta**2)
        return kz * np.tan(kz * t) - eps * np.sqrt(beta**2 - K0**2)

    beta = optimize.brentq(mismatch, K0, 1.8 * K0)
    near, far = (cb.solve(replace(SLOT, count=2, pitch=d), F0).z[0, 0, 1] for d in apart)
    assert far / near == pytest.approx(np.exp(-1j * beta * np.diff(apart)[0]) / 2, abs=0.01)


@pytest.mark.parametrize("ask", [lambda one: one.power, lambda one: one.directivity(0, 0)])
def test_a_leaky_wave_too_sharp_to_resolve_gives_a_warning(ask):
    driven = cb.solve(covered((0.2, 4), (2.0, 1), eps_r_above=6), 1.7 * F0).drive([1])
    with pytest.warns(cb.ModelWarning, match="do not add up at 17 GHz.*leaky wave") as caught:
        ask(driven)
    assert [one.filename for one in caught] == [__file__]
    assert driven.power.radiated < 0.9 * driven.accepted_power
