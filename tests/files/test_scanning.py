"""What is reported of endless arrays and covers."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import skrf
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import cbslot_core as cb
from cbslot_core.files import scan_report
from cbslot_core.files.design import example
from cbslot_core.files.findings import budget
from cbslot_core.files.scanning import Scanned, scan
from cbslot_core.files.scans import Scans
from cbslot_core.files.summary import analyse, summarise

SCANS = Scans(tuple(np.radians([-80, 0, 30, 88])), (np.pi / 2,))
DESIGN = replace(example("endless"), frequencies=[9.95e9, 10e9], endless=SCANS, scan_angle=0.5)
WAVELENGTH = 0.0299792458


@pytest.fixture(scope="module")
def scanned():
    return Scanned(DESIGN)


def tm0(eps_r=2.55, thickness=2e-3):
    """β/k0 of a grounded slab, from its own dispersion equation."""

    def mismatch(n):
        inside = (eps_r - n * n) ** 0.5
        turn = 2 * np.pi / WAVELENGTH * thickness * inside
        return eps_r * (n * n - 1) ** 0.5 - inside * np.tan(turn)

    return brentq(mismatch, 1, eps_r**0.5)


def test_the_summary_gives_the_blind_angle_and_the_grating_lobe_on_both_sides(scanned):
    text, spacing = scan_report.summarise(scanned), WAVELENGTH / DESIGN.array.pitch
    blind, lobe = np.degrees(np.arcsin([spacing - tm0(), spacing - 1]))
    assert f"TM0: beta = {tm0():.5g} k0" in text and text.isascii()
    assert all(f"TM0 wave at theta = {angle:.2f} deg, blind" in text for angle in (blind, -blind))
    assert f"grating lobe from theta = {lobe:.2f} deg" in text


def test_the_scan_range_ends_where_the_reflection_reaches_the_level(scanned):
    edges = re.search(r"90 deg: theta = (\S+) to (\S+) deg", scan_report.summarise(scanned))
    theta = np.radians([float(edge) for edge in edges.groups()])
    s = cb.solve_endless(DESIGN.array, 10e9, theta, np.pi / 2).s()
    assert_allclose(20 * np.log10(abs(s)), -10, atol=0.05)


def test_a_lossless_cell_sends_all_that_it_accepts_into_the_beam_until_a_grating_lobe(scanned):
    assert scanned.shares["rest"] == pytest.approx(0, abs=1e-4)
    wide = replace(DESIGN, array=replace(DESIGN.array, pitch=0.024), endless=Scans((0,), (0,)))
    assert re.search(r"\d\d\.\d% in grating lobes", scan_report.summarise(Scanned(wide)))


def test_two_slots_in_a_cell_are_phased_as_two_cells_of_one_slot_are():
    one = cb.SlotArray(cb.Slot(14e-3, 1e-3, 1e-3), None, pitch=9e-3, row_pitch=16e-3)
    two = replace(one, offsets=(-4.5e-3, 4.5e-3), pitch=18e-3)
    single, double = (scan(cb.Design(a, 10e9, endless=SCANS), 10e9, 0.6, 1.0) for a in (one, two))
    assert_allclose(
        double.ports.active_impedance, np.tile(single.ports.active_impedance, 2), rtol=2e-3
    )


def test_the_files_hold_the_scans_that_they_name(run):
    cb.save_design(DESIGN, "a.toml")
    code, out, err = run("solve", "a.toml", "--out", "out", "--no-plots")
    assert (code, err) == (0, "") and out.startswith(Path("out/a_summary.txt").read_text())
    for name in ("scan", "disc"):
        row = np.genfromtxt(f"out/a_{name}.csv", delimiter=",", names=True)[-2]
        angles = np.radians([row["theta_deg"], row["phi_deg"]])
        z = cb.solve_endless(DESIGN.array, row["frequency_Hz"], *angles).z.item()
        assert row["port1_resistance_ohm"] + 1j * row["port1_reactance_ohm"] == pytest.approx(
            z, 1e-3
        )
    steered = cb.solve_endless(DESIGN.array, DESIGN.frequencies, 0.5, np.pi / 2)
    assert_allclose(skrf.Network("out/a.s1p").s, steered.s(), atol=1e-9)
    assert Path("out/a_onsets.csv").read_text().count("TM0") == 2
    assert "needs an array with ends" in run("solve", "a.toml", "--out", "out", "--patterns")[2]


def test_a_sweep_of_an_endless_array_compares_its_scan_range(run, scanned):
    cb.save_design(DESIGN, "a.toml")
    code, out, _ = run("sweep", "a.toml", "cover.thickness", "2mm", "2.2mm")
    edge = f"{np.degrees(scanned.cuts[0].matched(-10)[0, 1]):.1f}"
    assert code == 0 and [edge in row.split() for row in out.splitlines()[3:5]] == [True, False]


def test_a_covers_budget_adds_up_from_parts_that_are_each_found_on_their_own():
    results = analyse(replace(example("covered"), frequencies=10e9))
    shares, text = budget(results.spot), summarise(results)
    assert abs(shares["imbalance"]) < 1e-4 < min(shares["cover_loss"], shares["cavity_loss"])
    assert f"{shares['guided']:.1%} carried off by surface waves" in text and "TM0: beta" in text


def test_phase_shifters_squint_as_the_sine_rule_says():
    array = replace(cb.cases.BASE_SLOT, count=24, eps_r_above=1)
    results = analyse(cb.Design(array, [7e9, 9e9], "converged", scan_angle=0.4, phased_at=8e9))
    found = re.findall(r"GHz to theta = (\S+) deg", summarise(results))
    expected = np.degrees(np.arcsin(np.sin(0.4) * 8 / np.array([7, 9])))
    assert_allclose(np.array(found, float), expected, atol=0.15)
