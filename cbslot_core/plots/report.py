"""The plots of a solved design. Each stays legible from one port to thousands.

Each function returns a figure that pyplot does not know, so none needs a display or closing.
"""

from collections.abc import Callable, Iterator

import numpy as np
import skrf.plotting
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator

from ..assembly.scattering import scattering
from ..files.analysis import Results
from ..files.export import Writer
from ..files.findings import middle_port
from ..files.hemisphere import Hemisphere
from ..files.pattern import decibels
from ..results.solution import Driven, Solution, describe
from .geometry import geometry
from .patterns import hemisphere, pattern
from .planar import elements, pattern_uv, scan_disc
from .saving import writer
from .sketch import INK
from .style import COLOURS, STYLE, complex_legend, plot_complex

CURVES = 6  # the style has this many colours
_GUIDE = COLOURS["guide"]
_FREQUENCY = "Frequency (GHz)"


def writers(stem: str, grid: Hemisphere | None = None, planar: bool = False) -> dict[str, Writer]:
    """The name of each plot of a run, and the function that writes it.

    A ``grid`` adds maps of its patterns, and a ``planar`` array has three more plots.
    """
    plots: dict[str, Callable[[Results], Figure]] = {
        "geometry": lambda run: geometry(run.design.array),
        "impedance": lambda run: impedance(run.driven, run.design.match_level),
        "smith": lambda run: smith(run.driven, run.design.match_level),
        "coupling": lambda run: coupling(
            run.solution, run.design.reference_impedance, run.design.spot_frequency
        ),
        "pattern": lambda run: pattern(run.spot, run.peak),
    }
    if planar:
        plots["elements"] = lambda run: elements(run.spot, run.design.match_level)
        plots["disc"] = scan_disc
        plots["uv"] = lambda run: pattern_uv(run.spot)
    if grid:
        plots["hemisphere"] = lambda run: hemisphere(list(grid.samples(run.patterns)))
    return {f"{stem}_{name}.png": writer(draw) for name, draw in plots.items()}


def impedance(driven: Driven, match_level: float = -10.0) -> Figure:
    """The driven ports' active impedance and reflection: against frequency, or else by port."""
    figure = Figure((9, 6.5), layout="constrained")
    upper, lower = figure.subplots(2, sharex=True)
    z, reflection = driven.active_impedance, decibels(abs(driven.active_reflection) ** 2)
    ports, named = _ports(driven)
    if driven.frequencies.size == 1:
        size = 5 if ports.size < 50 else 2
        upper.plot(ports + 1, z[0, ports].real, "o", ms=size, label="real")
        upper.plot(ports + 1, z[0, ports].imag, "s", ms=size, label="imaginary")
        upper.set_title(f"At {describe(driven.frequencies)}")
        upper.legend(loc="upper left", bbox_to_anchor=(1, 1))
        lower.plot(ports + 1, reflection[0, ports], "o", ms=size)
        _port_axis(lower, driven.array.ports)
    else:
        f = driven.frequencies / 1e9
        for port, width in _thinning(named):
            plot_complex(upper, f, z[:, port], f"port {port + 1}", lw=width)
            lower.plot(f, reflection[:, port], lw=width)
        if ports.size > named.size:
            for ax, values in ((upper, z.real), (upper, z.imag), (lower, reflection)):
                label = f"all {ports.size} driven" if len(ax.collections) == 0 else None
                spread = values[:, ports].min(1), values[:, ports].max(1)
                ax.fill_between(f, *spread, color=_GUIDE, alpha=0.25, lw=0, label=label)
        complex_legend(upper, loc="upper left", bbox_to_anchor=(1, 1))
        lower.set_xlabel(_FREQUENCY)
    line = lower.axhline(match_level, color=INK, ls=":", lw=1.2)
    lower.legend([line], [f"{match_level:g} dB"], loc="upper left", bbox_to_anchor=(1, 1))
    upper.set_ylabel("Active impedance (Ω)")
    lower.set_ylabel("Active reflection (dB)")
    lower.set_ylim(
        max(lower.get_ylim()[0], min(-50, match_level - 10)), max(lower.get_ylim()[1], 0)
    )
    return figure


def smith(driven: Driven, match_level: float = -10.0) -> Figure:
    """The driven ports' active reflection on a Smith chart."""
    figure = Figure((8.4, 6.5), layout="constrained")
    ax = figure.subplots()
    reflection, (ports, named) = driven.active_reflection, _ports(driven)
    skrf.plotting.smith(ax=ax, draw_labels=True)
    for patch in ax.patches:
        patch.set(edgecolor="#bbbbbb", linewidth=0.7)
    for line in ax.lines:
        line.set_color("#bbbbbb")
    ax.set_prop_cycle(STYLE["axes.prop_cycle"])
    single = driven.frequencies.size == 1
    if ports.size > named.size:
        every = reflection[:, ports]
        faint = ax.plot(every.real, every.imag, "." if single else "-", color=_GUIDE, lw=0.4)
        faint[0].set_label(f"all {ports.size} driven")
    for port, width in _thinning(named):
        path, kind = reflection[:, port], "o" if single else "-"
        (line,) = ax.plot(path.real, path.imag, kind, lw=width, ms=3 + 2 * width)
        line.set_label(f"port {port + 1}")
        for end, marker in () if single else ((path[0], "o"), (path[-1], "s")):
            ax.plot(end.real, end.imag, marker, color=line.get_color(), ms=3 + 2 * width)
    for f, marker in () if single else zip(driven.frequencies[[0, -1]], "os", strict=True):
        ax.plot([], [], marker, color=_GUIDE, ms=6, label=f"{f / 1e9:.6g} GHz")
    radius = 10 ** (match_level / 20)
    ax.add_patch(Circle((0, 0), radius, fc="none", ec=INK, ls=":", label=f"{match_level:g} dB"))
    reach = np.clip(1.05 * np.nanmax(abs(reflection)), 1.15, 3)  # coupling can take it beyond 1
    loads = np.unique(driven.load[ports])
    load = "each port's load" if loads.size > 1 else f"{np.real_if_close(loads[0]):g} Ω"
    kind = "Power-wave active" if loads.imag.any() else "Active"
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach))
    ax.set_title(f"{kind} reflection against {load}, {describe(driven.frequencies)}")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def coupling(solution: Solution, z0: float = 50.0, frequency: float | None = None) -> Figure:
    """|S| from the middle port, and the whole matrix at the point nearest to ``frequency``."""
    ports, f = solution.array.ports, solution.frequencies
    nearest = (f.size - 1) // 2 if frequency is None else int(abs(f - frequency).argmin())
    array, in_a_row = solution.array, ports // solution.array.rows
    source = (array.rows - 1) // 2 * in_a_row + (in_a_row - 1) // 2
    column = np.empty((f.size, ports))
    for n, z in enumerate(solution.z):  # one at a time, for a large array's sake
        levels = decibels(abs(scattering(z, z0)) ** 2)
        column[n] = levels[:, source]
        if n == nearest:
            matrix = levels.astype(np.float32)
    figure = Figure((11 if ports > 1 else 7, 4.6), layout="constrained")
    ax = figure.add_subplot(1, 1 + (ports > 1), 1)
    if f.size == 1:
        ax.plot(np.arange(ports) + 1, column[0], "o", ms=5 if ports < 50 else 2)
        _port_axis(ax, ports)
    else:
        apart = np.hypot(*(array.port_positions - array.port_positions[source]).T)
        by_distance = np.argsort(apart.round(12), kind="stable")
        # Its neighbours, and the farthest port.
        for port, width in _thinning(np.unique([*by_distance[: CURVES - 1], by_distance[-1]])):
            label = f"$S_{{{port + 1},{source + 1}}}$"
            ax.plot(f / 1e9, column[:, port], lw=width, label=label)
        ax.set_xlabel(_FREQUENCY)
        ax.legend(ncols=3)
    at = f" at {describe(f)}" * (f.size == 1)
    ax.set(title=f"From port {source + 1}{at}, against {z0:g} Ω", ylabel="|S| (dB)")
    ax.set_ylim(np.clip(ax.get_ylim()[0], -120, -10), max(ax.get_ylim()[1], 0))
    if ports > 1:
        ax, edges = figure.add_subplot(1, 2, 2), (0.5, ports + 0.5)
        lowest = np.clip(matrix.min(), -100, -10)
        image = ax.imshow(
            matrix, vmin=lowest, vmax=0, extent=(*edges, *edges[::-1]), interpolation_stage="data"
        )
        figure.colorbar(image, label="|S| (dB)")
        ax.set(title=f"At {describe(f[[nearest]])}", xlabel="From port", ylabel="To port")
        ax.locator_params(integer=True)
        ax.grid(False)
    return figure


def _ports(driven: Driven) -> tuple[np.ndarray, np.ndarray]:
    """The driven ports, and those that get a curve of their own: all, or the ends and middle."""
    ports = np.flatnonzero(driven.sources.any(0))
    few = np.unique([ports[0], middle_port(driven), ports[-1]])
    return ports, ports if ports.size <= CURVES else few


def _thinning(ports: np.ndarray) -> Iterator[tuple[int, float]]:
    """Each port with a thinner line than the last, so that equal curves still show."""
    return zip(ports, np.linspace(3 if ports.size > 1 else 2, 1.3, ports.size), strict=True)


def _port_axis(ax: Axes, ports: int) -> None:
    margin = max(0.5, ports / 100)
    ax.set(xlabel="Port", xlim=(1 - margin, ports + margin))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
