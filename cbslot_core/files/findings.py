"""What an engineer reads off a sweep: bands, resonances, what it missed, and where power goes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..geometry.checks import Complexes, Reals
from ..results.ports import Ports
from ..results.solution import Driven

MISS = 0.1  # of the reflection: a sweep whose straight lines are further out is too coarse
MOST_PROBES = 6  # frequencies that are solved to confirm it
DEGREE = 3  # of the rational functions that suggest them
PORTS_FITTED = 3
POINTS_A_BAND = 5  # at which its efficiency is found; each costs an integral of the far field


class Resonance(NamedTuple):
    """A zero of the reactance: Hz, Ω, and whether the reactance rises through it."""

    frequency: float
    resistance: float
    series: bool


class Miss(NamedTuple):
    """A frequency between two points, Hz, with the reflection there and the one they suggest."""

    below: float
    above: float
    frequency: float
    reflection: complex
    suggested: complex


def matched_bands(frequencies: Reals, reflection: Reals, limit: float) -> Reals:
    """The edges, (bands, 2), of the stretches where ``reflection`` is at most ``limit``.

    An edge between two points of the increasing sweep is interpolated linearly.
    """

    def edge(inside: int, outside: int) -> float:
        if not 0 <= outside < frequencies.size:
            return frequencies[inside]
        return float(
            np.interp(limit, reflection[[inside, outside]], frequencies[[inside, outside]])
        )

    steps = np.flatnonzero(np.diff(np.r_[False, reflection <= limit, False])).reshape(-1, 2)
    return np.reshape([(edge(a, a - 1), edge(b - 1, b)) for a, b in steps], (-1, 2))


def worst_reflection(driven: Ports) -> Reals:
    """The largest active reflection of any driven port, (F,)."""
    return np.nanmax(abs(driven.active_reflection), 1)


def middle_port(driven: Ports) -> int:
    """The index of the driven port that stands for the rest: the middle of the middle row."""
    ports = np.flatnonzero(driven.sources.any(0))
    rows = ports // (driven.array.ports // driven.array.rows)
    ports = ports[rows == rows[(ports.size - 1) // 2]]
    return int(ports[(ports.size - 1) // 2])


def resonances(frequencies: Reals, impedance: Complexes) -> list[Resonance]:
    """Where the reactance changes sign, over an increasing sweep.

    Near a series resonance the impedance is almost linear in frequency, and near a parallel one
    the admittance, so that is what is interpolated.
    """
    found = []
    for n in np.flatnonzero(np.diff(impedance.imag < 0)):
        series = bool(impedance[n].imag < 0)
        a, b = impedance[n : n + 2] if series else 1 / impedance[n : n + 2]
        part = a.imag / (a.imag - b.imag)
        real = float((a + part * (b - a)).real)
        frequency = float(frequencies[n] + part * (frequencies[n + 1] - frequencies[n]))
        found.append(Resonance(frequency, real if series else 1 / real, series))
    return found


def misses(driven: Ports, drive_at: Callable[[Reals], Ports]) -> list[Miss]:
    """The steps of an increasing sweep that pass over a resonance, the worst first.

    Even a narrow resonance bends the curve some way off, so a rational function through the nearest
    points has a pole at it. Those poles and the steps' middles are suspects. The likeliest are
    solved by ``drive_at``, and only a miss that the solve confirms is returned.
    """
    f, ports = driven.frequencies, np.flatnonzero(driven.sources.any(0))
    if f.size < 2:
        return []
    reflection = driven.active_reflection[:, ports]
    fitted = np.unique(np.linspace(0, ports.size - 1, PORTS_FITTED).astype(int))
    places, fears = np.concatenate([_suspects(f, reflection[:, n]) for n in fitted], -1)
    if f.size <= 2 * DEGREE:  # too few points to trust a fit that sees nothing
        places, fears = np.c_[places, np.full(len(places), 0.5)], np.c_[fears, [MISS] * len(fears)]
    places, fears = places[np.arange(len(places)), fears.argmax(1)], fears.max(1)
    steps = np.argsort(-fears)[:MOST_PROBES]
    if not (steps := np.sort(steps[fears[steps] > MISS / 2])).size:
        return []

    probes = f[steps] + places[steps] * np.diff(f)[steps]
    true = drive_at(probes).active_reflection[:, ports]
    lines = reflection[steps] + places[steps, None] * np.diff(reflection, axis=0)[steps]
    found = [
        Miss(f[step], f[step + 1], probe, row[port], line[port])
        for step, probe, row, line in zip(steps, probes, true, lines, strict=True)
        if abs(row - line)[port := abs(row - line).argmax()] > MISS
    ]
    return sorted(found, key=lambda miss: -abs(miss.reflection - miss.suggested))


def _suspects(f: Reals, values: Complexes) -> Reals:
    """Places in each step, from 0 to 1, and how far a fit strays there from the straight line."""
    steps, degree = np.arange(f.size - 1), min(DEGREE, (f.size - 1) // 2)
    if not degree:
        return np.zeros((2, steps.size, 0))
    first = np.clip(steps - degree + 1, 0, f.size - 2 * degree - 1)
    near, known = (sliding_window_view(a, 2 * degree + 1)[first] for a in (f, values))
    span = near[:, -1:] - near[:, :1]
    step = np.diff(f)[:, None] / span
    orders = np.arange(degree + 1)
    powers = ((near - f[:-1, None]) / span)[..., None] ** orders
    # Numerator less value times denominator is zero at every point.
    null = np.linalg.svd(np.concatenate([powers, -known[..., None] * powers], -1))[2][:, -1].conj()
    top, bottom = np.split(null, 2, -1)
    companion = np.tile(np.eye(degree, k=-1, dtype=complex), (steps.size, 1, 1))
    companion[..., -1] = -bottom[:, :-1] / np.where(bottom[:, -1:] == 0, 1e-16, bottom[:, -1:])
    poles = np.linalg.eigvals(companion).real / step
    places = np.c_[np.where((poles > 0) & (poles < 1), poles, 0.5), np.full(steps.size, 0.5)]
    powers = (places * step)[..., None] ** orders
    with np.errstate(all="ignore"):
        fit = (powers @ top[..., None] / (powers @ bottom[..., None]))[..., 0]
    strays = abs(fit - values[:-1, None] - places * np.diff(values)[:, None])
    return np.array([places, np.nan_to_num(strays)])


def budget(driven: Driven) -> dict[str, float]:
    """Where the available power goes, as fractions of it, for a drive at one frequency.

    The keys are radiated, reflected (at the driven ports), coupled (into the other ports' loads),
    guided, cover_loss, cavity_loss, and imbalance, which is the method's error. They add up to 1.
    """
    available, accepted = float(driven.available_power[0]), float(driven.accepted_power[0])
    idle = driven.sources[0] == 0
    coupled = float((abs(driven.currents[0]) ** 2 * driven.load.real)[idle].sum() / 2)
    watts = {"reflected": available - accepted - coupled, "coupled": coupled}
    spent = {name: float(power[0]) for name, power in driven.power._asdict().items()}
    watts |= spent | {"imbalance": accepted - sum(spent.values())}
    return {name: power / available for name, power in watts.items()}


def radiated_share(shares: dict[str, float]) -> float:
    """Of the power that enters the driven ports, the part that is radiated."""
    return shares["radiated"] / (1 - shares["reflected"])


def band_budgets(driven: Driven, low: float, high: float) -> dict[float, dict[str, float]]:
    """The budget by frequency at a few of a band's points, among them the best matched."""
    inside = np.flatnonzero((driven.frequencies >= low) & (driven.frequencies <= high))
    spread = inside[np.linspace(0, inside.size - 1, POINTS_A_BAND).round().astype(int)]
    chosen = np.unique([*spread, inside[worst_reflection(driven)[inside].argmin()]])
    return {float(driven.frequencies[n]): budget(driven.at(int(n))) for n in chosen}
