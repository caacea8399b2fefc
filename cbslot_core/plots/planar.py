"""The plots of a planar array: its elements' match, its scan disc and its pattern in u and v."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..files.analysis import Results
from ..files.design import Design
from ..files.findings import middle_port
from ..files.layout import port_names
from ..files.pattern import decibels
from ..files.settings import steering_options
from ..geometry.checks import Complexes, Reals, pieces
from ..regions import wavenumber
from ..results.beam import aperture
from ..results.ports import scan_amplitudes
from ..results.solution import Driven, describe
from . import disc

RANGE_DB = 50
NUMBERED = 100  # elements whose values are written in
GRID = (161, 401)  # the fewest and most points across the pattern


def elements(spot: Driven, match_level: float = -10.0) -> Figure:
    """Each element's active reflection, at its worst driven port, and its share of the drive."""
    array = spot.array
    shape = array.rows, array.count, -1
    worst = np.fmax.reduce(abs(spot.active_reflection[0]).reshape(shape), -1).T
    drive = abs(spot.sources[0]).reshape(shape).max(-1).T
    levels = decibels(worst**2)
    top = np.ceil(np.nanmax(levels))  # the scale follows the values, which differ by little
    bottom = np.clip(np.floor(np.nanmin(levels)), top - 30, top - 3)
    maps = [(levels, disc.REFLECTION, {"cmap": "inferno", "vmin": bottom, "vmax": top})]
    if np.ptp(drive) > 1e-9 * drive.max():
        maps.append((drive / drive.max(), "Source amplitude, of the largest", {"vmin": 0}))
    figure = Figure((0.8 + 5.4 * len(maps), 5.4), layout="constrained")
    edges = 0.5, array.rows + 0.5, 0.5, array.count + 0.5
    for n, (values, label, scale) in enumerate(maps, 1):
        ax = figure.add_subplot(1, len(maps), n)
        image = ax.imshow(values, origin="lower", extent=edges, aspect="auto", **scale)
        bar = figure.colorbar(image, label=label, extend="min" if n == 1 else "neither")
        if n == 1 and bottom < match_level < top:
            bar.ax.axhline(match_level, **disc.MATCH)
        ax.set(xlabel="Row, along +x", ylabel="Element, along +y")
        ax.set_title(f"At {describe(spot.frequencies)}" if n == 1 else "The taper")
        ax.grid(False)
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        if values.size <= NUMBERED and array.rows <= 10 and array.count <= 20:
            for (j, i), value in np.ndenumerate(values):
                text = "" if np.isnan(value) else f"{value:z.{n}f}".replace("-", "−")
                colour = "black" if value > np.dot(image.get_clim(), (0.35, 0.65)) else "white"
                ax.text(i + 1, j + 1, text, ha="center", va="center", color=colour, size="x-small")
    return figure


def port_over_scans(design: Design, z: Complexes, port: int, theta: Reals, phi: Reals) -> Complexes:
    """One port's active reflection at the spot frequency, with the beam steered to each θ and φ."""
    array, frequency = design.array, design.spot_frequency
    load = np.broadcast_to(np.asarray(design.load, complex), array.ports)
    system = z.T.copy()
    system[np.diag_indices(array.ports)] += load
    taper = scan_amplitudes(array, frequency, 0.0, **steering_options(design))[0] * design.weights
    # The port's current, over its own source, is a sum over the sources with these weights.
    weights = np.linalg.solve(system, np.arange(array.ports) == port) * load * taper / taper[port]
    k = wavenumber(design.phased_at or frequency) * array.eps_r_above**0.5
    delays = k * (array.port_positions - array.port_positions[port]) @ [np.cos(phi), np.sin(phi)]
    currents = np.array([weights @ np.exp(-1j * sine * delays) for sine in np.sin(theta)])
    return 1 - 2 * load[port].real / load[port] * currents


def scan_disc(results: Results) -> Figure:
    """The middle port's active reflection wherever the beam is steered, with the onsets."""
    design, port = results.design, middle_port(results.spot)
    assert results.spot_z is not None
    theta, phi = np.radians(np.arange(0, 91, 1.5)), np.radians(np.arange(0, 360, 2))
    size = abs(port_over_scans(design, results.spot_z, port, theta, phi))
    figure = Figure((7.4, 6.8), layout="constrained")
    ax = figure.subplots()
    image = disc.reflection_map(ax, *disc.on_disc(theta[:, None], phi, size), design.match_level)
    name = port_names(design.array)[port].replace("_", " ")
    where = f"Port {port + 1} ({name}) as the beam scans, {describe(results.spot.frequencies)}"
    disc.frame(ax, where, design.scan)
    kinds = disc.draw_onsets([ax], design.array, design.spot_frequency)
    figure.colorbar(image, label=disc.REFLECTION, extend="both", shrink=0.85)
    handles = disc.legend_entries(kinds, design.match_level, True)
    figure.legend(handles=handles, loc="outside lower center", ncols=4)
    return figure


def pattern_uv(spot: Driven) -> Figure:
    """The realised gain over the upper hemisphere."""
    points = int(np.clip(12 * max(aperture(spot.array, spot.frequencies)), *GRID))
    u, v = np.meshgrid(*[np.linspace(-1, 1, points)] * 2)
    seen, levels = np.hypot(u, v) <= 1, np.full(u.shape, np.nan)
    theta, phi = np.arcsin(np.hypot(u, v)[seen]), np.arctan2(v, u)[seen]
    scale = spot.radiated_power / spot.available_power
    parts = pieces(np.arange(theta.size), 1, 2**14)
    gains = [scale * spot.directivity(theta[part], phi[part])[0] for part in parts]
    levels[seen] = decibels(np.concatenate(gains))
    figure = Figure((7.4, 6.3), layout="constrained")
    ax, top, edge = figure.subplots(), np.ceil(np.nanmax(levels)), points / (points - 1)
    extent = -edge, edge, -edge, edge
    image = ax.imshow(levels, origin="lower", extent=extent, vmin=top - RANGE_DB, vmax=top)
    disc.frame(ax, f"The pattern at {describe(spot.frequencies)}")
    figure.colorbar(image, label="Realised gain (dBi)", extend="min", shrink=0.85)
    return figure
