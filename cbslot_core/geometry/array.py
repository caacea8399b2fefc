"""An array of identical elements, each a cavity with its slots and probes, under one cover."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from . import clearances
from .checks import ROUNDING, InputError, Reals, counted, finite, positive, whole
from .parts import Cavity, Layer, Probe, Slot, _check, _eps_r, _store

MAX_LISTED = 256  # offsets, so that checking every pair stays quick
MAX_PROBES = 32
MAX_LAYERS = 16


def _listed(kind: type, most: int, name: str, values: Any) -> tuple[Any, ...]:
    """One part, or a list of them, as a tuple."""
    if isinstance(values, kind):
        return (values,)
    if not isinstance(values, tuple | list):
        raise InputError(f"{name} is {values!r}; give a {kind.__name__}(...), or a tuple of them")
    if len(values) > most:
        raise InputError(f"{name} lists {len(values)}; the limit is {most}")
    for i, value in enumerate(values):
        if not isinstance(value, kind):
            raise InputError(f"{name}[{i}] is {value!r}; give a {kind.__name__}(...)")
    return tuple(values)


@dataclass(frozen=True)
class SlotArray:
    """Rows of identical elements, centred on the origin. A row runs along y.

    An element is one cavity with its slots and probes. Ports run element by element, along +y
    first and then along +x. Within an element the fed slots come first, along +y, and then the
    probes that are not shorted, as given.

    Parameters
    ----------
    slot : one :class:`Slot` for all the offsets, or a tuple with one for each.
    cavity : every element's cavity, or None for slots between two half spaces.
    offsets : slot axes from the element's centre, m. They are stored in increasing order, and
        unequal slots with them.
    count : number of elements in a row.
    pitch : distance between the centres of elements, m. If left out it is set to the cavity's
        width; pass ``pitch=None`` again when ``dataclasses.replace`` changes that width.
    eps_r_above : relative permittivity of the half space over the slots and their cover.
    eps_r_below : that of the half space z < 0, for slots with no cavity.
    probes : the probes and posts of each cavity.
    cover : dielectric layers, from the slots upwards.
    rows : number of rows, side by side along x.
    row_pitch : distance between rows, m. If left out of an array of several rows it is set to the
        cavity's length. With via walls both defaults are measured between the vias' centres.
    """

    slot: Slot | tuple[Slot, ...]
    cavity: Cavity | None
    offsets: tuple[float, ...] = (0.0,)
    count: int = 1
    pitch: float | None = None
    eps_r_above: float = 1.0
    eps_r_below: float = 1.0
    probes: tuple[Probe, ...] = ()
    cover: tuple[Layer, ...] = ()
    rows: int = 1
    row_pitch: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.cavity, Cavity | None):
            raise InputError(f"cavity is {self.cavity!r}; give a Cavity(length, width, depth)")
        self._sort_slots()
        _check(self, "", count=whole, rows=whole, pitch=positive, row_pitch=positive)
        _check(self, "", eps_r_above=_eps_r, eps_r_below=_eps_r)
        _store(self, probes=_listed(Probe, MAX_PROBES, "probes", self.probes))
        _store(self, cover=_listed(Layer, MAX_LAYERS, "cover", self.cover))
        if self.cavity is not None:
            _store(self, pitch=self.pitch or self.cavity.outline[1])
            if self.rows > 1:
                _store(self, row_pitch=self.row_pitch or self.cavity.outline[0])
        clearances.check(self)

    def _sort_slots(self) -> None:
        slots = _listed(Slot, MAX_LISTED, "slot", self.slot)
        offsets = np.atleast_1d(finite("offsets", self.offsets))
        if offsets.ndim != 1 or offsets.size == 0:
            raise InputError("offsets must list one position for each slot of a cavity, as (0.0,)")
        if offsets.size > MAX_LISTED:
            raise InputError(f"offsets lists {offsets.size} slots, far past the limit; use count")
        if isinstance(self.slot, Slot):
            slots *= offsets.size
        if len(slots) != offsets.size:
            raise InputError(
                f"slot lists {len(slots)} and offsets lists {offsets.size}; give one Slot for "
                "each offset, or a single Slot for all"
            )
        order = np.lexsort(([slot.shift for slot in slots], offsets))
        slot = slots[0] if len(set(slots)) == 1 else tuple(slots[i] for i in order)
        _store(self, slot=slot, offsets=tuple(offsets[order].tolist()))

    @property
    def slots(self) -> tuple[Slot, ...]:
        """An element's slots, one for each offset."""
        return self.slot if isinstance(self.slot, tuple) else (self.slot,) * len(self.offsets)

    @property
    def longest(self) -> float:
        """The length of the longest slot, m."""
        return max(slot.length for slot in self.slots)

    @property
    def period(self) -> float:
        """The pitch as a number, which is zero for a lone element that was given none."""
        return self.pitch or 0.0

    @property
    def row_period(self) -> float:
        """The row pitch as a number, in the same way."""
        return self.row_pitch or (self.cavity.outline[0] if self.cavity else 0.0)

    @property
    def ports(self) -> int:
        """Number of ports, which are the fed slots and the probes that are not shorted."""
        return self.rows * self.count * len(self._feeds)

    @property
    def _feeds(self) -> list[tuple[float, float]]:
        slots = zip(self.slots, self.offsets, strict=True)
        gaps = [(slot.shift + slot.feed, y) for slot, y in slots if slot.gap is not None]
        return gaps + [(probe.x, probe.y) for probe in self.probes if not probe.shorted]

    @property
    def centres(self) -> Reals:
        """The y of each element's centre in a row, m."""
        return (np.arange(self.count) - (self.count - 1) / 2) * self.period

    @property
    def row_centres(self) -> Reals:
        """The x of each row, m."""
        return (np.arange(self.rows) - (self.rows - 1) / 2) * self.row_period

    @property
    def port_positions(self) -> Reals:
        """The x and y of each port's gap or probe, with shape (ports, 2), m."""
        centres = np.stack(np.meshgrid(self.row_centres, self.centres, indexing="ij"), -1)
        return (centres[:, :, None] + self._feeds).reshape(-1, 2)

    @property
    def positions(self) -> Reals:
        """The y of each port, which for a fed slot is that of its axis, m."""
        return self.port_positions[:, 1]

    @property
    def footprint(self) -> Reals:
        """The sizes along x and y of the rectangle around one element's slots, m."""
        centres = np.column_stack([[slot.shift for slot in self.slots], self.offsets])
        halves = np.array([(slot.length / 2, slot.width / 2) for slot in self.slots])
        return (centres + halves).max(0) - (centres - halves).min(0)

    @property
    def extent(self) -> float:
        """Distance across all the slots along y, from outer edge to outer edge, m."""
        return (self.count - 1) * self.period + float(self.footprint[1])

    @property
    def row_extent(self) -> float:
        """The same along x, m."""
        return (self.rows - 1) * self.row_period + float(self.footprint[0])

    @property
    def symmetric(self) -> bool:
        """Whether an element is its own mirror image in x, port for port."""
        shifts = [x for slot in self.slots for x in (slot.shift, slot.feed)]
        return not any(shifts) and not any(probe.x for probe in self.probes)

    @property
    def uniform_row(self) -> bool:
        """Whether it is one row of equal, fed slots with no probes."""
        return self.rows == 1 and isinstance(self.slot, Slot) and not self.probes

    @property
    def plain(self) -> bool:
        """Whether it is the paper's kind: a uniform row, symmetric, uncovered, of perfect metal."""
        perfect = self.cavity is None or self.cavity.conductivity is None
        return self.uniform_row and self.symmetric and perfect and not self.cover

    @property
    def permittivity_below(self) -> complex:
        """Relative permittivity under the slots, with or without a cavity."""
        return self.eps_r_below if self.cavity is None else self.cavity.permittivity

    @property
    def densest_index(self) -> float:
        """Refractive index of the densest medium, above or below."""
        media = [self.eps_r_above, self.permittivity_below]
        return max(map(abs, media + [layer.permittivity for layer in self.cover])) ** 0.5

    def default_transverse(self, method: str) -> str:
        """The field across the slots when none is asked for."""
        return "axis" if method == "two-basis" else "full" if self.probes else "galerkin"

    def spacings(self) -> tuple[Reals, np.ndarray]:
        """The distinct distances between slot axes in a row, and where each one occurs.

        Returns
        -------
        distances : increasing, and starting with zero, m.
        index : shape (slots, slots). ``distances[index[m, n]]`` separates slots m and n.
        """
        within = np.subtract.outer(self.offsets, self.offsets)
        steps = np.arange(1 - self.count, self.count)
        every = abs(np.add.outer(steps * self.period, within))
        rounded = np.round(every / (self.slots[0].width * ROUNDING))
        _, first, index = np.unique(rounded, return_index=True, return_inverse=True)
        apart = np.subtract.outer(np.arange(self.count), np.arange(self.count)) - steps[0]
        index = index.reshape(every.shape)[apart].swapaxes(1, 2)
        return every.ravel()[first], index.reshape(self.count * len(within), -1)

    def __repr__(self) -> str:
        unused = ["probes", "cover", "rows", "row_pitch"] + ["eps_r_below"] * bool(self.cavity)
        shown = (f for f in fields(self) if f.name not in unused or vars(self)[f.name] != f.default)
        return f"SlotArray({', '.join(f'{f.name}={vars(self)[f.name]!r}' for f in shown)})"

    def _repr_markdown_(self) -> str:
        def size(*lengths: float) -> str:
            return " × ".join(f"{1e3 * v:.4g}" for v in lengths) + " mm"

        def medium(part: Cavity | Layer) -> str:
            return f"εr = {part.eps_r:g}, tan δ = {part.loss_tangent:g}"

        def slot(one: Slot) -> str:
            extras = (f", {k} {size(v)}" for k in ("gap", "feed", "shift") if (v := vars(one)[k]))
            return size(one.length, one.width) + "".join(extras)

        def probe(one: Probe) -> str:
            kind = "post" if one.shorted else "probe"
            return f"{kind} at x = {size(one.x)}, y = {size(one.y)}, radius {size(one.radius)}"

        below = f"half space, εr = {self.eps_r_below:g}"
        if box := self.cavity:
            below = f"cavity {size(box.length, box.width, box.depth)}, {medium(box)}"
            below += f", walls {box.conductivity:g} S/m" if box.conductivity else ""
        distinct = self.slot if isinstance(self.slot, tuple) else [self.slot]
        rows = {
            "Slot": "; ".join(map(slot, distinct)),
            "Offsets": ", ".join(map(size, self.offsets)),
            "Probes": "; ".join(map(probe, self.probes)),
            "Elements": f"{self.count}" + f", pitch {size(self.period)}" * (self.count > 1),
            "Rows": f"{self.rows}, pitch {size(self.row_period)}" * (self.rows > 1),
            "Cover": "; ".join(f"{size(one.thickness)}, {medium(one)}" for one in self.cover),
            "Above": f"half space, εr = {self.eps_r_above:g}",
            "Below": below,
        }
        head = f"| SlotArray | {counted(self.ports, 'port')} |\n|---|---|\n"
        return head + "\n".join(f"| {name} | {text} |" for name, text in rows.items() if text)
