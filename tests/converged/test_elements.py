"""Any slots, probes and losses: the laws that hold for all of them, and the tolerance."""

from dataclasses import replace

import numpy as np
import pytest
from samples import random_cover, random_element

import cbslot_core as cb
from cbslot_core.cases import BASE_SLOT, F0, LAMBDA0
from cbslot_core.figures import load_case
from cbslot_core.geometry import limits
from cbslot_core.spectral.path import gauss

OFFSET, SWEEP = load_case("offset_feed"), F0 * np.array([0.7, 1.3])


@pytest.mark.filterwarnings("ignore:The thin-slot model misplaces")
@pytest.mark.parametrize("seed", range(10))
def test_random_elements_are_reciprocal_and_account_for_their_power(seed):
    rng, lossy, full = np.random.default_rng(seed), seed % 3 == 0, seed % 4 < 2
    layout = [{}, {"count": 2}, {}, {"count": 2, "rows": 2}][seed % 4]
    cover = random_cover(rng, lossy) if seed % 5 < 2 else ()
    array = random_element(rng, 1 if full else 2, lossy, cover=cover, **layout)
    solution = cb.solve(
        array, F0 * rng.uniform(0.5, 1.2), transverse="full" if full else "galerkin"
    )
    assert abs(solution.s() - solution.s().mT).max() < 1e-8  # this route averages nothing
    driven = solution.drive(rng.normal(size=(array.ports, 2)) @ [1, 1j])
    assert (driven.power.cavity_loss > 0) == lossy
    np.testing.assert_allclose(sum(driven.power), driven.accepted_power, rtol=1e-6)


AWKWARD = {
    "a gap at the end": replace(OFFSET, slot=replace(OFFSET.slot, feed=0.235 * LAMBDA0)),
    "a slot in the corner": replace(
        OFFSET, slot=replace(OFFSET.slot, shift=0.1 * LAMBDA0), offsets=(0.185 * LAMBDA0,)
    ),
    "slots end to end": replace(
        OFFSET,
        slot=(cb.Slot(9e-3, 1e-3, 1e-3, shift=-4.6e-3), cb.Slot(9e-3, 1e-3, shift=4.6e-3)),
        offsets=(0, 0),
    ),
    "a hair of a slot": replace(OFFSET, slot=replace(OFFSET.slot, width=3e-7, gap=3e-6)),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_elements_meet_the_tolerance(name):
    loose, tight = (cb.solve(AWKWARD[name], SWEEP, tolerance=t).s() for t in (3e-3, 1e-5))
    assert abs(loose - tight).max() < 3e-3


@pytest.mark.parametrize("name", ["probe_fed", "broad_aperture"])
def test_the_order_across_the_slot_follows_the_tolerance(name):
    solutions = [
        cb.solve(load_case(name), SWEEP, "converged", transverse="full", tolerance=t)
        for t in (3e-3, 5e-5, 1e-6)
    ]
    loose, middle, tight = (one.s() for one in solutions)
    assert abs(loose - tight).max() < 3e-3
    assert abs(middle - tight).max() < 5e-5
    assert np.diff([one.apertures[0].basis[0].across.size for one in solutions]).min() > 0


def test_a_feed_a_hair_off_centre_gives_the_centred_result():
    nudged = replace(BASE_SLOT, slot=replace(BASE_SLOT.slot, feed=1e-9), count=2)
    for method in ("converged", "two-basis"):
        a, b = (cb.solve(one, SWEEP, method).s() for one in (nudged, replace(BASE_SLOT, count=2)))
        assert abs(a - b).max() < 2e-4


def test_mirroring_an_element_in_x_mirrors_its_pattern():
    mirrored = replace(
        OFFSET, slot=replace(OFFSET.slot, feed=-OFFSET.slot.feed, shift=-OFFSET.slot.shift)
    )
    a, b = (cb.solve(one, 1.5 * F0).drive([1]) for one in (OFFSET, mirrored))
    np.testing.assert_allclose(a.voltages, b.voltages, rtol=1e-7)
    np.testing.assert_allclose(a.directivity(0.8, 0.3), b.directivity(0.8, np.pi - 0.3), rtol=1e-6)
    assert a.directivity(0.8, 0.3) != pytest.approx(b.directivity(0.8, 0.3), rel=0.1)


def test_an_unfed_slot_is_a_fed_one_whose_port_is_open():
    fed, offsets = cb.Slot(11e-3, 1e-3, 1e-3, shift=1e-3), (-2.5e-3, 3e-3)
    two, one = (
        cb.solve(replace(OFFSET, slot=(OFFSET.slot, other), offsets=offsets), F0, tolerance=1e-4)
        for other in (fed, replace(fed, gap=None))
    )
    np.testing.assert_allclose(one.z[:, 0, 0], two.z[:, 0, 0], rtol=1e-4)


def test_the_aperture_field_gives_the_port_voltage_and_the_cross_polar_field():
    driven = cb.solve(OFFSET, F0, transverse="full").drive([1])
    slot, k = OFFSET.slot, 2 * np.pi / LAMBDA0
    gap, weights = gauss(slot.shift + slot.feed + slot.gap * np.linspace(-0.5, 0.5, 9))
    assert driven.slot_voltage(gap)[0, 0] @ weights / slot.gap == pytest.approx(
        driven.voltages.item(), rel=1e-5
    )

    (u, du), (v, dv) = gauss(np.linspace(0, np.pi, 120)), gauss([0, np.pi], 16)
    x = slot.shift + slot.length / 2 * np.cos(u)[:, None]
    y = OFFSET.offsets[0] + slot.width / 2 * np.cos(v)
    area = np.outer(np.sin(u) * du, np.sin(v) * dv) * slot.length * slot.width / 4
    e_x, e_y = (part[0] for part in driven.aperture_field(x, y))
    phase = np.exp(1j * k * np.sin(0.9) * x) * area * 1j * k / (2 * np.pi)
    e_theta, e_phi = driven.far_field(0.9, 0)  # in this plane E_θ is cross-polar
    assert e_theta == pytest.approx((e_x * phase).sum(), rel=1e-2)
    assert e_phi == pytest.approx((e_y * phase).sum() * np.cos(0.9), rel=1e-4)
    assert not np.any(driven.aperture_field(slot.shift + 0.6 * slot.length, y))


@pytest.mark.parametrize(
    ("changes", "method", "transverse"),
    [
        ({}, "two-basis", "axis"),
        ({"slot": (BASE_SLOT.slot,), "row_pitch": 0.03}, "two-basis", "axis"),
        ({"slot": replace(BASE_SLOT.slot, feed=1e-3)}, "converged", "galerkin"),
        ({"cavity": replace(BASE_SLOT.cavity, conductivity=1e7)}, "converged", "galerkin"),
        ({"cover": cb.Layer(1e-3, 3)}, "converged", "galerkin"),
        ({"rows": 2}, "converged", "galerkin"),
        ({"probes": cb.Probe(0, 5e-3, 2e-4)}, "converged", "full"),
    ],
)
def test_the_defaults_follow_the_array(changes, method, transverse):
    solution = cb.solve(replace(BASE_SLOT, **changes), F0 / 2)
    assert (solution.method, solution.transverse) == (method, transverse)


def test_a_thin_slot_off_the_centre_line_warns_where_it_misplaces_a_resonance():
    frequencies = F0 * np.array([1.175, 1.55, 1.65])
    with pytest.warns(cb.ModelWarning, match="resonance of the cavity at 15.5 GHz.*'full'"):
        thin = cb.solve(OFFSET, frequencies)
    error = abs(thin.s() - cb.solve(OFFSET, frequencies, transverse="full").s()).ravel()
    assert (error > 0.1).tolist() == [False, True, False]


def test_an_element_too_large_for_the_whole_field_is_solved_thin_and_left_in_doubt(
    monkeypatch,
):
    monkeypatch.setattr(limits, "MAX_UNKNOWNS", 1200)  # the whole field would be refused
    slots = [cb.Slot(12e-3, 1e-3, 1e-3, shift=n * 2e-4) for n in range(8)]
    box = cb.Cavity(18e-3, 30e-3, 1e-3)
    array = cb.SlotArray(slots, box, 3e-3 * (np.arange(8) - 3.5))
    resonance = F0 * LAMBDA0 / 2 * np.hypot(1 / box.length, 1 / box.width)
    with pytest.warns(cb.ModelWarning, match="misplaces a resonance"):
        assert cb.solve(array, resonance).z.shape == (1, 8, 8)
