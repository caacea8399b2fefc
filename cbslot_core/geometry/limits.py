"""The largest and smallest problems that are accepted, checked before any memory is taken."""

from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import memory
from .array import SlotArray
from .checks import InputError, Reals, choice, finite, warn

LIGHT = 299_792_458.0  # m/s
METHODS = ("two-basis", "converged")
MAX_PORTS = 2048
MAX_TWO_BASIS_PORTS = 128  # problem a inverts a matrix of this order at every k_x
MAX_SLOTS_PER_CAVITY = 16
MAX_UNKNOWNS = 6000  # functions on one element
MAX_SCANS = 1_000_000  # frequencies times angles, for an endless array
MAX_FREQUENCIES = 100_000
MAX_MODES = 20_000
MAX_RESULT_GIB = 8
# Sizes in wavelengths of the denser medium.
MIN_SLOT_LENGTH = 1e-4
MAX_SLOT_LENGTH = 20.0
MAX_SLOT_WIDTH = 2.0
MAX_CAVITY_SIZE = 50.0
MAX_COVER = 10.0  # all its layers together, each in its own medium
MAX_CELL = 30.0  # the pitches of an endless array; and in lengths of its slot
MAX_EXTENT = 5000.0
# Proportions.
MIN_SLOT_FRACTION = 1e-5  # of the slot's length, for its width, its gap, a probe and a layer
MIN_DEPTH_FRACTION = 1e-4  # of the cavity's width
MAX_SLOT_RATIO = 100.0  # between the lengths of an element's slots, and between their widths
MAX_CAVITY_RATIO = 1000.0  # the cavity's length over the slot's

_LARGE = "Lengths are in metres and frequencies in hertz: were millimetres passed as metres?"
_SMALL = "Frequencies are in hertz and lengths in metres: were GHz passed as Hz?"


def check(
    array: SlotArray,
    frequencies: ArrayLike,
    method: str = "converged",
    transverse: str | None = None,
) -> Reals:
    """Refuse a problem outside the limits; otherwise return the frequencies, with shape (F,)."""
    check_type(array)
    choice("method", method, METHODS)
    frequencies = hertz(frequencies)
    _check_counts(array, method)
    check_cover(array, float(frequencies.max()))
    _check_electrical_size(array, float(frequencies.min()), float(frequencies.max()))
    _check_proportions(array)
    check_memory(array, frequencies, method, transverse, bare=True)
    return frequencies


def check_type(array: SlotArray) -> SlotArray:
    """Refuse anything but an array."""
    if not isinstance(array, SlotArray):
        raise InputError(f"array is a {type(array).__name__}; give a SlotArray")
    return array


def check_endless(cell: SlotArray, frequencies: ArrayLike, theta: Reals) -> Reals:
    """As :func:`check`, for an endless array of which ``cell`` holds two rows of two elements."""
    frequencies = hertz(frequencies)
    check(cell, frequencies[[frequencies.argmin(), frequencies.argmax()]])
    if not theta.size:
        raise InputError("theta and phi are empty; give at least one scan")
    check_scan(float(abs(theta).max()), 0)
    spare = MAX_RESULT_GIB * 2**30 - memory.peak(cell, 1, frequencies.max())
    most = min(MAX_SCANS, int(spare / memory.for_a_scan(cell.ports // 4)))
    if (scans := frequencies.size * theta.size) > most:
        raise InputError(
            f"frequencies, theta and phi give {scans} scans; the limit is {most}, so split "
            "the sweep"
        )
    for name, pitch in (("pitch", cell.period), ("row_pitch", cell.row_period)):
        waves = pitch * cell.densest_index * frequencies.max() / LIGHT
        ratio = pitch / cell.longest
        if ratio < 1 / MAX_SLOT_RATIO:
            raise InputError(
                f"{name} is {ratio:.3g} of slot.length; the least for an endless array is "
                f"{1 / MAX_SLOT_RATIO:g}, so raise it"
            )
        if waves > MAX_CELL or ratio > MAX_CELL:
            raise InputError(
                f"{name} is {waves:.3g} wavelengths and {ratio:.3g} slot lengths; the limit for an "
                f"endless array is {MAX_CELL:g} of each. " + _LARGE
            )
    return frequencies


def check_scan(theta: float, phi: float) -> None:
    """Refuse a beam that is under the horizon, or a plane that is not in radians."""
    if abs(theta) > np.pi / 2 * (1 + 1e-12):
        raise InputError(f"theta is {theta:g}; give radians, from -pi/2 to pi/2")
    if abs(phi) > 2 * np.pi:
        raise InputError(f"phi is {phi:g}; give radians, within a full turn")


def angles(theta: ArrayLike, phi: ArrayLike) -> tuple[Reals, Reals]:
    """Check that two arrays of angles are in radians, and broadcast them."""
    theta, phi = finite("theta", theta), finite("phi", phi)
    for name, angle in (("theta", theta), ("phi", phi)):
        if (abs(angle) > 4 * np.pi).any():
            raise InputError(f"{name} reaches {abs(angle).max():g}; give radians, not degrees")
        if (abs(angle) > 2 * np.pi * (1 + 1e-9)).any():
            warn(f"{name} reaches {abs(angle).max():g}, past a full turn; angles are in radians.")
    try:
        theta, phi = np.broadcast_arrays(theta, phi)
    except ValueError:
        raise InputError(
            f"theta and phi have shapes {theta.shape} and {phi.shape}; give shapes that broadcast"
        ) from None
    return theta, phi


def hertz(frequencies: Any) -> Reals:
    """One frequency, a list of them, or a scikit-rf Frequency or Network, with shape (F,), Hz."""
    if type(frequencies).__module__.startswith("skrf"):
        frequencies = frequencies.f
    listed = getattr(frequencies, "size", None) or getattr(frequencies, "__len__", int)()
    if listed > MAX_FREQUENCIES:
        raise InputError(f"frequencies has {listed} points; the limit is {MAX_FREQUENCIES}")
    frequencies = np.atleast_1d(finite("frequencies", frequencies))
    if frequencies.ndim != 1 or frequencies.size == 0:
        raise InputError(f"frequencies has shape {frequencies.shape}; give one, or a flat list")
    if frequencies.min() <= 0:
        raise InputError(f"frequencies holds {frequencies.min():g}; give values above zero, in Hz")
    return frequencies


def check_cover(array: SlotArray, frequency: float) -> None:
    """Refuse a cover that is too thick at this frequency."""
    waves = [
        one.thickness * abs(one.permittivity) ** 0.5 * frequency / LIGHT for one in array.cover
    ]
    if sum(waves) > MAX_COVER:
        raise InputError(
            f"cover is {sum(waves):.3g} wavelengths thick at {frequency:g} Hz, most of it in "
            f"cover[{np.argmax(waves)}]; the limit is {MAX_COVER:g}. For an endless medium set "
            "eps_r_above. " + _LARGE
        )


def _check_counts(array: SlotArray, method: str) -> None:
    ports, slots = array.ports, len(array.offsets)
    if method == "two-basis" and not array.uniform_row:
        kinds = ("probes", "unequal or unfed slots", "several rows")
        found = compress(kinds, (array.probes, isinstance(array.slot, tuple), array.rows > 1))
        raise InputError(
            f"method 'two-basis' takes one row of equal fed slots, and this array has "
            f"{' and '.join(found)}; use method 'converged'"
        )
    if slots > MAX_SLOTS_PER_CAVITY:
        raise InputError(f"offsets lists {slots} slots; the limit is {MAX_SLOTS_PER_CAVITY}")
    if method == "two-basis" and ports > MAX_TWO_BASIS_PORTS:
        raise InputError(
            f"count gives {ports} ports, and method 'two-basis' stops at {MAX_TWO_BASIS_PORTS}; "
            f"use method 'converged', which takes up to {MAX_PORTS}"
        )
    if ports > MAX_PORTS:
        name = "count gives" if array.rows == 1 else "rows and count give"
        raise InputError(
            f"{name} {ports} ports; the limit is {MAX_PORTS}. Use fewer, or solve_endless"
        )


def check_memory(
    array: SlotArray, frequencies: Reals, method: str, transverse: str | None, bare: bool = False
) -> None:
    """Refuse a ``bare`` solve that may not fit, or else the command's whole run."""
    one, size = (
        memory.peak(array, points, frequencies.max(), method, transverse, bare) / 2**30
        for points in (1, frequencies.size)
    )
    if one > MAX_RESULT_GIB:
        raise InputError(
            f"one frequency of this array would take up to {one:.1f} GiB; the limit is "
            f"{MAX_RESULT_GIB} GiB, so use fewer rows, a smaller count, fewer slots or a "
            "cavity that is less narrow"
        )
    if size > MAX_RESULT_GIB:
        raise InputError(
            f"frequencies has {frequencies.size} points, which for {array.ports} ports would take "
            f"up to {size:.1f} GiB; the limit is {MAX_RESULT_GIB} GiB, so split the sweep"
        )


def _check_electrical_size(array: SlotArray, lowest: float, highest: float) -> None:
    per_hertz = array.densest_index / LIGHT  # wavelengths in a metre
    sizes = [
        ("slot.length", array.longest, MAX_SLOT_LENGTH),
        ("slot.width", max(slot.width for slot in array.slots), MAX_SLOT_WIDTH),
    ]
    if array.cavity is not None:
        for side in ("length", "width", "depth"):
            sizes.append((f"cavity.{side}", getattr(array.cavity, side), MAX_CAVITY_SIZE))
    sizes.append(("the array's extent, set by count and pitch,", array.extent, MAX_EXTENT))
    sizes.append(("the array's extent, set by rows and row_pitch,", array.row_extent, MAX_EXTENT))
    for name, size, limit in sizes:
        if (waves := size * per_hertz * highest) > limit:
            raise InputError(
                f"{name} is {waves:.3g} wavelengths at {highest:g} Hz; the limit is {limit:g}. "
                + _LARGE
            )
    if (waves := array.longest * per_hertz * lowest) < MIN_SLOT_LENGTH:
        raise InputError(
            f"frequencies holds {lowest:g} Hz, where slot.length is {waves:.3g} wavelengths; the "
            f"least is {MIN_SLOT_LENGTH:g}. " + _SMALL
        )


def _check_proportions(array: SlotArray) -> None:
    cavity, longest = array.cavity, array.longest
    small = [(f"probes[{i}].radius", probe.radius) for i, probe in enumerate(array.probes)]
    small += [(f"cover[{i}].thickness", layer.thickness) for i, layer in enumerate(array.cover)]
    for slot in array.slots:
        small += [("slot.width", slot.width), ("slot.gap", slot.gap or longest)]
    pairs = [(name, size, "slot.length", longest, MIN_SLOT_FRACTION) for name, size in small]
    for side in ("length", "width"):
        sizes = [getattr(slot, side) for slot in array.slots]
        pairs.append((f"one slot.{side}", min(sizes), "another", max(sizes), 1 / MAX_SLOT_RATIO))
    if cavity is not None:
        pairs += [
            ("cavity.depth", cavity.depth, "cavity.width", cavity.width, MIN_DEPTH_FRACTION),
            ("slot.length", longest, "cavity.length", cavity.length, 1 / MAX_CAVITY_RATIO),
        ]
    for name, size, other_name, other, least in pairs:
        if size < least * other:
            raise InputError(
                f"{name} is {size / other:.2g} of {other_name}; the least is {least:g}. "
                "Check that both are in metres."
            )
