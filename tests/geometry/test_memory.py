"""The guard's estimate of memory stays above what a run takes, for each kind of array."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import cbslot_core as cb
from cbslot_core.cases import F0, THREE_DOUBLES
from cbslot_core.cli import main
from cbslot_core.figures import load_case
from cbslot_core.geometry import limits, memory

SQUARE = load_case("two_by_two")
KINDS = {
    "two-basis": (replace(THREE_DOUBLES, count=8), "two-basis"),
    "row": (replace(THREE_DOUBLES, count=40), "converged"),
    "covered row": (replace(load_case("covered_pair"), count=40), "converged"),
    "planar": (replace(SQUARE, rows=8, count=8), "converged"),
    "probe": (load_case("probe_fed"), "converged"),
}


@pytest.mark.parametrize("name", KINDS)
def test_the_estimate_for_each_frequency_exceeds_what_a_driven_solution_keeps(name):
    array, method = KINDS[name]
    tracemalloc.start()
    try:
        driven = cb.solve(array, F0 * np.linspace(0.9, 1, 4), method).drive(np.ones(array.ports))
        assert driven.radiated_power.min() > 0
        held = tracemalloc.get_traced_memory()[0]
        del driven
        kept = held - tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    estimate = memory.peak(array, 4, F0, method) - memory.peak(array, 0, F0, method)
    assert estimate / 30 < kept < estimate


def test_the_command_refuses_a_sweep_whose_results_alone_would_fit(tmp_path, capsys):
    array, frequencies = replace(THREE_DOUBLES, count=256), F0 * np.linspace(0.9, 1, 800)
    limits.check(array, frequencies)
    cb.save_design(cb.Design(array, frequencies, "converged"), tmp_path / "a.toml")
    assert main(["solve", str(tmp_path / "a.toml")]) != 0
    assert "GiB, so split the sweep" in " ".join(capsys.readouterr().err.split())


def test_a_planar_array_too_large_for_one_frequency_is_refused_by_name():
    slots = (SQUARE.slot, *[cb.Slot(1e-2, 2e-4)] * 9)
    array = replace(SQUARE, slot=slots, offsets=1e-3 * np.arange(-4.5, 5), rows=45, count=45)
    with pytest.raises(cb.InputError, match="one frequency.*GiB.*fewer rows"):
        cb.solve(array, F0)


def test_the_modes_of_a_very_narrow_cavity_are_counted():
    def narrow(width):
        slot = cb.Slot(15e-3, width / 5, 1.5e-3, feed=3e-3)
        return cb.SlotArray(slot, cb.Cavity(0.12, width, width))

    tracemalloc.start()
    try:
        cb.solve(narrow(4e-4), F0)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < memory.peak(narrow(4e-4), 1, F0) - memory.AT_REST
    with pytest.raises(cb.InputError, match="GiB.*less narrow"):
        cb.solve(narrow(1e-6), F0)
