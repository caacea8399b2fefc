"""Put a solved design in a few lines."""

from collections.abc import Iterator
from math import degrees, isnan

import numpy as np

from ..results.beam import Beam
from ..results.solution import Driven, describe
from . import wording
from .analysis import Results, analyse
from .design import Design
from .findings import band_budgets, budget, matched_bands, radiated_share
from .pattern import decibels
from .settings import LEVELLED, SIDE_LOBES
from .wording import FATES, MOSTLY, fixed, ghz, widest

__all__ = [
    "Results",
    "analyse",
    "cautions",
    "lossy_match",
    "matched_bands",
    "peak_gains",
    "summarise",
]

LARGE_ERROR = 0.03  # in S; it moves a match of -10 dB by about 1 dB


def summarise(results: Results) -> str:
    """The summary. All but its title is ASCII, which every console can show."""
    design, solution = results.design, results.solution
    rows = {
        "Ports": _drive(design, int(results.driven.sources.any(0).sum())),
        "Sweep": [describe(design.frequencies)],
        "Method": [wording.method(solution.method, solution.transverse)],
        "Surface waves": wording.surface_waves(design),
        "Matched band": wording.match(design, results.driven, results.bands),
        "Resonances": wording.resonances(results.driven),
        "Active impedance": wording.impedances(results.spot),
        "Efficiency": _efficiency(results.spot),
        "Peak gain": _gain(results.spot, results.beam),
        "Beamwidth": _widths(results.beam),
        "Side lobes": [_side_lobes(results.beam)],
        "Squint": _squint(results),
        "Estimated error": _error(results),
    }
    return wording.table(design.title, rows, cautions(results))


def _drive(design: Design, driven: int) -> Iterator[str]:
    array, scan = design.array, ""
    if design.scan_plane is not None:
        scan = f", scanned to {wording.direction(design)}"
    elif design.scan_angle is not None:
        scan = f", scanned to {degrees(design.scan_angle):g} deg"
    rows = f" in {array.rows} rows" * (array.rows > 1)
    yield f"{array.ports}{rows}, {driven} driven{scan}"
    if design.taper:
        level = f" for side lobes of -{abs(design.side_lobes or SIDE_LOBES):g} dB"
        yield f"{design.taper} taper" + level * (design.taper in LEVELLED)


def _squint(results: Results) -> Iterator[str]:
    if phased_at := results.design.phased_at:
        yield f"with the phase shifters set at {ghz(phased_at)}, the beam points"
        for n in sorted({0, results.driven.frequencies.size - 1}):
            beam, frequency = results.driven.beam(n), results.driven.frequencies[n]
            yield f"at {ghz(frequency)} to {_towards(beam.theta, beam.phi)}"


def cautions(results: Results) -> list[str]:
    """Sentences on what the results, though right, would lead a reader to believe wrongly."""
    return [*lossy_match(results), *wording.coarse_sweep(results.misses)]


def lossy_match(results: Results) -> Iterator[str]:
    """A sentence, if somewhere in a listed band most of what the ports take is not radiated."""
    lossy = {
        frequency: shares
        for low, high in widest(results.bands)
        for frequency, shares in band_budgets(results.driven, low, high).items()
        if radiated_share(shares) < MOSTLY
    }
    if lossy:
        frequency, shares = min(lossy.items(), key=lambda item: radiated_share(item[1]))
        fate = max(shares.keys() - {"radiated", "reflected"}, key=shares.__getitem__)
        yield (
            f"The match at {ghz(frequency)} is mostly loss: {shares['radiated']:.1%} of the "
            f"available power is radiated, and {shares[fate]:.1%} is {FATES[fate]}."
        )


def _efficiency(spot: Driven) -> Iterator[str]:
    shares, accepted = budget(spot), float(spot.accepted_power[0] / spot.available_power[0])
    radiation = f"{shares['radiated'] / accepted:.1%}" if accepted > 0 else "undefined"
    yield f"radiation {radiation}, total {shares['radiated']:.1%} at {ghz(spot.frequencies[0])}"
    yield from wording.the_rest(shares, FATES)


def _towards(theta: float, phi: float) -> str:
    on_axis = not 0.005 < degrees(theta) < 179.995  # where phi means nothing
    turned = "" if on_axis else f", phi = {fixed(degrees(phi))} deg"
    return f"theta = {fixed(degrees(theta), 2)} deg{turned}"


def peak_gains(spot: Driven, beam: Beam) -> tuple[float, float]:
    """The gain and the realised gain at the beam's peak, dBi."""
    scaled = beam.peak * spot.radiated_power[0]
    gain, realised = decibels(scaled / np.r_[spot.accepted_power, spot.available_power])
    return float(gain), float(realised)


def _gain(spot: Driven, beam: Beam) -> Iterator[str]:
    gain, realised = peak_gains(spot, beam)
    level = "undefined (not passive)" if isnan(gain) else f"{fixed(gain, 2)} dBi"
    yield f"{level} at {ghz(spot.frequencies[0])}, {_towards(beam.theta, beam.phi)}"
    directivity = fixed(decibels(beam.peak), 2)
    yield f"realised gain {fixed(realised, 2)} dBi, directivity {directivity} dBi"


def _widths(beam: Beam) -> Iterator[str]:
    for width, plane in ((beam.width_y, "across the slots"), (beam.width_x, "along the slots")):
        if isnan(width):
            yield f"none {plane}: the beam reaches the ground plane above half power"
        else:
            yield f"{degrees(width):.4g} deg {plane}, at half power"


def _side_lobes(beam: Beam) -> str:
    if isnan(beam.side_lobe):
        return "none"
    towards = _towards(beam.side_lobe_theta, beam.side_lobe_phi)
    return f"{fixed(decibels(beam.side_lobe))} dB, the highest, at {towards}"


def _error(results: Results) -> Iterator[str]:
    solution = results.solution
    worst = f"{results.error:.2g} in S at {ghz(results.error_frequency)}"
    yield worst + f" (the worst; median {results.median_error:.2g})" * (
        solution.frequencies.size > 1
    )
    yield wording.against(solution.transverse)
    if results.error > LARGE_ERROR and solution.method != "converged":
        yield "--method converged is more accurate"
    elif results.error > LARGE_ERROR and solution.transverse == "axis":
        yield 'transverse = "galerkin" is more accurate'
