"""What is reported of a solved design: its peak, its summary and its tables."""

from dataclasses import replace

import numpy as np
import pytest
import skrf
from numpy.testing import assert_allclose
from samples import LONG, OPEN, SCAN, THREE
from scipy.constants import c, mu_0

import cbslot_core as cb
from cbslot_core.files import export
from cbslot_core.files.design import Design
from cbslot_core.files.pattern import cut_angles, find_peak, spherical
from cbslot_core.files.summary import analyse, matched_bands, summarise


def read_table(write, results, folder):
    write(results, folder / "table.csv")
    return np.genfromtxt(folder / "table.csv", delimiter=",", names=True)


@pytest.mark.parametrize(
    "design",
    [THREE, OPEN, replace(THREE, pattern_frequency=19.5e9, amplitudes=[1, -1, 1, -1, 1, -1])],
    ids=["in a principal plane", "below the slots", "in split lobes"],
)
def test_the_peak_is_that_of_a_fine_grid_over_the_sphere(design):
    spot = design.drive(design.solve(design.spot_frequency))
    peak = find_peak(spot)
    grid = spot.directivity(*np.radians(np.meshgrid(np.arange(181), np.arange(-90, 91))))
    assert grid.max() * (1 - 1e-9) <= peak.directivity <= grid.max() * 1.01
    assert_allclose(spot.directivity(*spherical(peak.across, peak.along)), peak.directivity)


def test_the_field_above_the_plane_is_no_side_lobe_of_a_beam_below_it():
    array = cb.SlotArray(cb.Slot(14e-3, 0.5e-3, 0.5e-3), None, count=3, pitch=9e-3, eps_r_below=4)
    beam = analyse(Design(array, 6.5e9, amplitudes=[1, 2, 1], scan_angle=-0.44)).beam
    assert beam.theta > 2.5
    # These weights give an array factor with no side lobe, and the pitch allows no grating lobe.
    assert not beam.side_lobe > 0.005


def test_a_narrow_beam_is_found_where_it_was_steered(long):
    assert long.peak.across == pytest.approx(SCAN, abs=1e-4)
    assert long.peak.along == 0
    assert "theta = 17.77 deg, phi = 90.0 deg" in summarise(long)


def test_the_table_resolves_a_narrow_beam(long, tmp_path):
    table = read_table(export.write_pattern, long, tmp_path)
    cut = table[table["phi_deg"] == 90]
    top = 10 * np.log10(long.peak.directivity)
    assert top - 0.1 < cut["directivity_dBi"].max() <= top
    # A uniform line source is 0.886 λ/(D cos θ) wide at half power.
    wavelength, length = c / 10e9 / 2.34**0.5, 64 * LONG.array.pitch
    width = (cut["directivity_dBi"] > top - 3.01).sum() * np.diff(cut["theta_deg"]).mean()
    assert width == pytest.approx(np.degrees(0.886 * wavelength / length / np.cos(SCAN)), rel=0.15)


def test_a_cut_covers_the_half_spaces_that_are_open(three):
    assert cut_angles(three.spot, 0).tolist() == list(range(-90, 91))
    assert cut_angles(OPEN.drive(OPEN.solve(5e9)), 0).tolist() == list(range(-180, 181))


def test_the_pattern_table_holds_the_complex_field_and_gains_that_follow_from_it(three, tmp_path):
    table = read_table(export.write_pattern, three, tmp_path)
    assert set(table["phi_deg"]) == {0, 45, 90} and set(table["frequency_Hz"]) == {10.2e9}
    table = table[abs(table["theta_deg"]) < 90]
    driven = cb.solve(THREE.array, 10.2e9, "converged").drive([1, 0, 1j, 0, 0, 0])
    fields = np.array([table[f"re_E_{n}_V"] + 1j * table[f"im_E_{n}_V"] for n in ("theta", "phi")])
    angles = np.radians([table["theta_deg"], table["phi_deg"]])
    assert_allclose(fields, np.vstack(driven.far_field(*angles)), atol=1e-9)
    intensity = (abs(fields) ** 2).sum(0) * 2.34**0.5 / (2 * mu_0 * c)
    available = 2 * 50 / 8  # two sources of 1 A behind 50 Ω
    assert_allclose(
        10 ** (table["realised_gain_dBi"] / 10), 4 * np.pi * intensity / available, 1e-6
    )
    assert_allclose(10 ** (table["gain_dBi"] / 10), driven.gain(*angles)[0])
    assert_allclose(10 ** (table["directivity_dBi"] / 10), driven.directivity(*angles)[0])


def test_the_impedance_table_holds_the_driven_ports_with_their_units(three, tmp_path):
    table = read_table(export.write_impedance, three, tmp_path)
    kinds = ("resistance_ohm", "reactance_ohm", "reflection_dB")
    assert table.dtype.names == ("frequency_Hz", *(f"port{n}_{k}" for n in (1, 3) for k in kinds))
    assert_allclose(table["frequency_Hz"], THREE.frequencies)
    reflection = (three.solution.s() @ [1, 0, 1j, 0, 0, 0])[:, 2] / 1j
    impedance = table["port3_resistance_ohm"] + 1j * table["port3_reactance_ohm"]
    assert_allclose(impedance, 50 * (1 + reflection) / (1 - reflection))
    assert_allclose(table["port3_reflection_dB"], 20 * np.log10(abs(reflection)))


@pytest.mark.parametrize(
    ("reflection", "bands"),
    [
        ([0.5, 0.1, 0.2, 0.6], [[1.5, 3.25]]),
        ([0.1, 0.5, 0.7, 0.2], [[1, 1.5], [3.8, 4]]),
        ([0.1, 0.1, 0.1, 0.1], [[1, 4]]),
        ([0.4, 0.4, 0.4, 0.4], np.empty((0, 2))),
    ],
)
def test_band_edges_lie_where_the_reflection_crosses_the_limit(reflection, bands):
    assert_allclose(matched_bands(np.arange(1.0, 5), np.array(reflection), 0.3), bands)


def test_the_summary_gives_the_band_impedance_gain_and_error_of_a_direct_solve():
    frequencies = np.linspace(8e9, 10e9, 41)
    design = Design(cb.cases.BASE_SLOT, frequencies, pattern_frequency=10e9)
    results = analyse(design)
    text, solution = summarise(results), cb.solve(design.array, frequencies)
    low, _, high = text.split("Matched band")[1].split()[:3]
    edges = cb.solve(design.array, [float(low) * 1e9, float(high) * 1e9]).s()
    assert_allclose(20 * np.log10(abs(edges)), -10, atol=0.02)
    z = solution.z[-1, 0, 0]
    assert f"port 1: {z.real:.1f} + j{z.imag:.1f} ohm" in text
    assert f"{10 * np.log10(solution.drive([1]).gain(0, 0)[-1]):.2f} dBi at 10 GHz" in text
    exact = cb.solve(design.array, frequencies, "converged", tolerance=1e-5)
    assert results.error == pytest.approx(abs(exact.s() - solution.s()).max(), rel=0.01)
    assert f"{results.error:.2g} in S" in text
    assert text.isascii()


def test_the_summary_of_a_long_array_is_short(long):
    text = summarise(long)
    assert len(text.splitlines()) < 20
    assert f"port {abs(long.spot.active_reflection).argmax() + 1}: " in text


def test_a_large_touchstone_file_is_almost_all_numbers(long, tmp_path):
    export.write_touchstone(long.solution, tmp_path / "a")
    lines = (tmp_path / "a.s128p").read_text().splitlines()
    assert sum(line.startswith("!") for line in lines) == 1 + 128  # and a name for each port
    assert len(lines) == 130 + 128 * 32 and max(len(line.split()) for line in lines[130:]) == 9
    assert_allclose(skrf.Network(str(tmp_path / "a.s128p")).s, long.solution.s(), atol=1e-11)
    with pytest.raises(cb.InputError, match="z0 differs"):
        export.write_touchstone(long.solution, tmp_path / "b", 50 + np.arange(128))
