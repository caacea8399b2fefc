"""The main beam of any pattern over a hemisphere: its direction, its widths and its side lobes.

The search is made in the direction cosines u = sin θ cos φ and v = sin θ sin φ. There an aperture
of D wavelengths has lobes about 1/D wide wherever it is steered, so an even grid misses none.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, nan, pi

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from scipy.optimize import brentq

from ..geometry import SlotArray
from ..geometry.checks import Reals, pieces
from ..geometry.limits import LIGHT

Pattern = Callable[[Reals, Reals], Reals]

SAMPLES_A_LOBE = 3  # along each axis; no lobe's top is then missed by much more than a decibel
LEAST_STEPS = 6  # from broadside to the horizon, for an aperture too small to have lobes
CANDIDATES = 48  # lobes that are climbed; any more are lower, or as good as equal
FINEST = 2.0**-16  # of the grid's step, which leaves a lobe's level exact to rounding
MOST_MOVES = 200
EQUAL = 1e-7  # levels this close are equal by symmetry, and rounding must not choose between them
DIRECTIONS_AT_ONCE = 2**15
_MOVES = np.array([(u, v) for u in (0, 1, -1) for v in (0, 1, -1)], float)


@dataclass(frozen=True)
class Beam:
    """A pattern's main beam. Angles are in radians, and levels are linear.

    Attributes
    ----------
    theta, phi : the direction of the maximum. Of equal maxima it is the nearest to broadside, and
        then the one towards +y and +x. At broadside ``phi`` is zero.
    peak : the pattern's value there.
    width_x, width_y : the angle between the half-power points in the plane through the peak and
        the x axis, and in that through the peak and the y axis. NaN if the beam meets the horizon
        before it has fallen by half.
    side_lobe : the highest other lobe in the hemisphere, over ``peak``; NaN if there is none. A
        grating lobe counts, and so does a lobe that the horizon cuts. A ripple that is within the
        main beam's half-power points does not.
    side_lobe_theta, side_lobe_phi : that lobe's direction.
    """

    theta: float
    phi: float
    peak: float
    width_x: float
    width_y: float
    side_lobe: float
    side_lobe_theta: float
    side_lobe_phi: float


def aperture(array: SlotArray, frequencies: Reals) -> tuple[float, float]:
    """The sizes along x and y of what radiates, in wavelengths of the denser half space."""
    per_metre = float(frequencies.max()) * max(array.eps_r_above, array.eps_r_below) ** 0.5 / LIGHT
    spread = 4 * sum(layer.thickness * layer.eps_r**0.5 for layer in array.cover)
    return (array.row_extent + spread) * per_metre, (array.extent + spread) * per_metre


def find_beam(pattern: Pattern, size_x: float, size_y: float) -> Beam:
    """Measure the main beam in the hemisphere z ≥ 0.

    Parameters
    ----------
    pattern : a power pattern, not in dB, of θ and φ. It is called with flat arrays of one length.
    size_x, size_y : the aperture's sizes in wavelengths, which set the sampling. Too large a size
        costs only time.
    """

    def level(points: Reals) -> Reals:
        parts = pieces(points.reshape(-1, 2), 1, DIRECTIONS_AT_ONCE)
        values = [np.ravel(pattern(*_angles(part))) for part in parts]
        return np.concatenate(values).reshape(points.shape[:-1])

    sizes = np.array([size_x, size_y], float)
    steps = 1 / np.maximum(np.ceil(SAMPLES_A_LOBE * sizes), LEAST_STEPS)
    starts = _tops_of_a_grid(level, steps)
    if not starts.size:  # nothing is radiated
        return Beam(nan, nan, 0.0, nan, nan, nan, nan, nan)
    points, levels = _climb(level, starts, steps)
    first = _highest(points, levels)
    top, peak = points[first], float(levels[first])
    widths = [_width(level, top, peak, sizes, axis) for axis in (0, 1)]
    side = _side_lobe(level, top, peak, points, levels)
    theta, phi = map(float, _angles(top))
    return Beam(theta, phi, peak, widths[0], widths[1], *side)


def _angles(points: Reals) -> tuple[Reals, Reals]:
    u, v = points[..., 0] + 0.0, points[..., 1] + 0.0  # a negative zero would turn φ about
    return np.arcsin(np.minimum(np.hypot(u, v), 1)), np.arctan2(v, u)


def _highest(points: Reals, levels: Reals) -> int:
    u, v = np.round(points, 5).T
    return int(np.lexsort((-u, -v, np.hypot(u, v), levels < levels.max() * (1 - EQUAL)))[0])


def _visible(points: Reals, steps: Reals, give: ArrayLike = 0.0) -> Reals:
    """Bring points beyond the horizon onto it.

    The coordinate with the narrower lobes changes by at most ``give`` steps, so that a point stays
    on its lobe.
    """
    fine = int(steps.argmin())
    kept, slack = points[..., fine], np.multiply(give, steps[fine])
    radial = kept / np.maximum(np.linalg.norm(points, axis=-1), 1)
    result = np.empty_like(points)
    result[..., fine] = np.clip(np.clip(radial, kept - slack, kept + slack), -1, 1)
    room = np.sqrt(1 - result[..., fine] ** 2)
    result[..., 1 - fine] = np.clip(points[..., 1 - fine], -room, room)
    return result


def _tops_of_a_grid(level: Callable[[Reals], Reals], steps: Reals) -> Reals:
    """The highest local maxima of a grid over the unit disc and its rim, with shape (n, 2)."""
    axes = [np.arange(-n, n + 1) / n for n in np.round(1 / steps)]
    square = np.stack(np.meshgrid(*axes, indexing="ij"), -1)
    grid = _visible(square, steps)
    wanted = (abs(grid - square) < steps * (1 - 1e-9)).all(-1)
    levels = np.zeros(wanted.shape)
    levels[wanted] = level(grid[wanted])
    tops = (levels > 0) & (levels >= ndimage.maximum_filter(levels, 3) * (1 - EQUAL))
    # A level ridge is one lobe, and its point nearest to broadside stands for it.
    labels = ndimage.label(tops, np.ones((3, 3)))[0][tops]
    points, levels = grid[tops], levels[tops]
    inward = np.argsort(np.linalg.norm(points, axis=-1), kind="stable")
    each = inward[np.unique(labels[inward], return_index=True)[1]]
    return points[each[np.argsort(-levels[each], kind="stable")[:CANDIDATES]]]


def _climb(level: Callable[[Reals], Reals], starts: Reals, steps: Reals) -> tuple[Reals, Reals]:
    """Move each point to its highest neighbour, and halve its stride when it has none."""
    points, levels, strides = starts.copy(), level(starts), np.full(len(starts), 0.5)
    for _ in range(MOST_MOVES):
        if not (busy := np.flatnonzero(strides > FINEST)).size:
            break
        stride = strides[busy, None]
        tried = _visible(points[busy, None] + stride[..., None] * _MOVES[1:] * steps, steps, stride)
        found = level(tried)
        # Rounded, so that a peak on a plane of symmetry stays exactly there.
        best = np.round(found / levels[busy, None], 12).argmax(1)
        rows = np.arange(busy.size)
        better = found[rows, best] > levels[busy] * (1 + 1e-11)
        points[busy[better]] = tried[rows, best][better]
        levels[busy[better]] = found[rows, best][better]
        strides[busy[~better]] /= 2
    return points, levels


def _width(
    level: Callable[[Reals], Reals], top: Reals, peak: float, sizes: Reals, axis: int
) -> float:
    """The half-power width on the great circle through the peak and an axis."""
    sine = np.sqrt(max(1 - top[axis] ** 2, 0))
    tilt = top[1 - axis] / sine if sine else 0.0

    def excess(angle: Reals | float) -> Reals:  # the angle is from the axis
        pair = np.cos(angle), tilt * np.sin(angle)
        return level(np.stack(pair[::-1] if axis else pair, -1)) - peak / 2

    start, edges = np.arccos(top[axis]), []
    count = ceil(pi * max(8 * (sizes[axis] + abs(tilt) * sizes[1 - axis]), 60))
    for horizon in (0, pi):
        walk = np.linspace(start, horizon, count + 1)
        for first in range(0, count, 64):  # in blocks, since a narrow beam ends in the first
            block = walk[first : first + 65]
            if (below := np.flatnonzero(excess(block) < 0)).size:
                edges.append(brentq(lambda a: float(excess(a)), *block[below[0] - 1 :][:2]))
                break
    return float(edges[1] - edges[0]) if len(edges) == 2 else nan


def _side_lobe(
    level: Callable[[Reals], Reals], top: Reals, peak: float, points: Reals, levels: Reals
) -> tuple[float, float, float]:
    """The highest maximum that a valley below half power parts from the peak, and its direction."""
    way = np.r_[np.geomspace(1e-5, 1, 60), np.linspace(0, 1, 101)][:, None]
    while levels.size:
        n = _highest(points, levels)
        valley = level(points[n] + way * (top - points[n])).min()
        if valley < min(levels[n] * (1 - 1e-4), peak / 2):
            theta, phi = map(float, _angles(points[n]))
            return min(float(levels[n] / peak), 1.0), theta, phi
        points, levels = np.delete(points, n, 0), np.delete(levels, n)
    return nan, nan, nan
