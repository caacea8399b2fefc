"""The plots of a solved design show its numbers."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from PIL import Image
from samples import OPEN, THREE

import cbslot_core as cb
from cbslot_core.files.design import Design
from cbslot_core.files.hemisphere import Hemisphere
from cbslot_core.files.pattern import Peak, spherical
from cbslot_core.files.summary import analyse
from cbslot_core.files.variants import Key, measure
from cbslot_core.plots import patterns
from cbslot_core.plots import report as plots
from cbslot_core.plots.overlay import overlay


def test_the_plots_show_the_solution(three):
    z, s = three.driven.active_impedance, three.solution.s()
    upper = plots.impedance(three.driven).axes[0]
    assert_allclose([line.get_ydata() for line in upper.lines[2:]], [z[:, 2].real, z[:, 2].imag])
    (locus,) = (x for x in plots.smith(three.driven).axes[0].lines if x.get_label() == "port 1")
    assert_allclose(locus.get_xydata() @ [1, 1j], (z[:, 0] - 50) / (z[:, 0] + 50))
    matrix = plots.coupling(three.solution, frequency=10.2e9).axes[1].images[0]
    assert_allclose(matrix.get_array(), 20 * np.log10(abs(s[4])))
    numbers = plots.geometry(THREE.array).axes[0].texts
    assert_allclose([n.get_position()[0] for n in numbers], 1e3 * THREE.array.positions)


def test_every_panel_of_a_narrow_pattern_reaches_the_peak(long):
    tops = [ax.lines[0].get_ydata().max() for ax in plots.pattern(long.spot).axes]
    assert_allclose(tops, [10 * np.log10(long.peak.directivity)] * 3, atol=0.1)


@pytest.mark.parametrize(
    "design",
    [
        Design(cb.cases.BASE_SLOT, 10e9),
        OPEN,
        Design(cb.cases.EIGHT_DOUBLES, [9e9, 10e9], "converged"),
    ],
    ids=["one port and frequency", "no cavity", "sixteen ports"],
)
def test_every_plot_is_drawn_under_a_title_that_is_not_tex(design, tmp_path, monkeypatch, recwarn):
    titles, suptitle = [], Figure.suptitle
    monkeypatch.setattr(Figure, "suptitle", lambda *a, **k: titles.append(suptitle(*a, **k)))
    results = analyse(replace(design, title="$5 a\nslot_^ \\oops{ $"))
    for name, write in plots.writers("a").items():
        write(results, tmp_path / name)
        with Image.open(tmp_path / name) as picture:
            assert picture.format == "PNG" and np.std(picture.convert("L")) > 10
    assert [title.get_text() for title in titles] == ["$5 a slot_^ \\oops{ $"] * 5
    assert not [warning for warning in recwarn if warning.category is UserWarning]


def test_both_cuts_pass_through_a_peak_that_is_off_the_principal_planes(three):
    peak = Peak(0.4, -0.7, 5.0)
    level = 10 * np.log10(three.spot.directivity(*spherical(0.4, -0.7))[0])
    across, along = (ax.lines[0].get_data() for ax in plots.pattern(three.spot, peak).axes)
    assert np.interp(np.degrees(0.4), *across) == pytest.approx(level, abs=0.01)
    out_of_yz = np.degrees(np.arcsin(np.cos(0.4) * np.sin(-0.7)))
    assert np.interp(out_of_yz, *along) == pytest.approx(level, abs=0.01)


def test_the_maps_part_a_slots_gain_into_co_and_cross_polar(three):
    grid = Hemisphere(THREE, THREE.frequencies, 5)
    co, cross = patterns.hemisphere(list(grid.samples([three.spot]))).axes[:2]
    co, cross = (10 ** (ax.collections[0].get_array() / 10) for ax in (co, cross))
    angles = np.radians(np.mgrid[0:91:5, 0:361:5])
    assert_allclose(co + cross, three.spot.realised_gain(*angles)[0], atol=1e-12)
    assert cross[:, ::18].max() < 1e-20 < cross[9, 9]


@pytest.mark.parametrize("frequencies", [[9e9, 10e9], [9e9]])
def test_the_overlay_shows_every_variant(frequencies):
    arrays = {
        d: replace(THREE.array, cavity=replace(THREE.array.cavity, depth=d)) for d in (3e-3, 5e-3)
    }
    designs = {d: replace(THREE, array=a, frequencies=frequencies) for d, a in arrays.items()}
    figure = overlay(Key.named("depth"), [measure(*pair) for pair in designs.items()])
    z = np.ravel([one.drive(one.solve()).active_impedance[:, 0] for one in designs.values()])
    for ax, part in zip(figure.axes, (z.real, z.imag), strict=False):
        assert_allclose(np.ravel([line.get_ydata() for line in ax.lines]), part)
    if len(frequencies) > 1:
        assert [text.get_text() for text in figure.legends[0].texts] == ["3 mm", "5 mm"]
    else:
        assert_allclose(figure.axes[0].lines[0].get_xdata(), [3, 5])
