"""The basis functions on one slot: products of a function along it and one across it.

Let φ_n(x) and χ_q(y) vanish at the slot's edges, and let τ be the singular profile m_t. The
magnetic currents are

    stars   φ_n τ x̂  and  φ_n χ_q′ x̂;  if the slot has no symmetry in x, also  τ(x) χ_q ŷ,
    loops   φ_n′ χ_q ŷ − φ_n χ_q′ x̂,   which carry no charge.

A thin slot has no χ, and only the first of these. Each of M_x, M_y and div M is then one function
of x times one of y, drawn from a *vanishing* series (φ, χ) or a *singular* one (τ and the slopes).
So every admittance is built from integrals in one dimension.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ..geometry import Slot
from ..geometry.checks import Complexes, Reals
from .series import Series
from .shapes import Singular


class Term(NamedTuple):
    """M_x, M_y or div M: its kernel, and whether its series along x and y are singular."""

    kernel: int
    along: bool
    across: bool


TERMS = (Term(0, False, True), Term(0, True, False), Term(1, True, True))


@dataclass(frozen=True)
class Patch:
    """The functions on one slot, measured from its centre.

    Parameters
    ----------
    slot : its sizes.
    along, across : the φ and the χ.
    """

    slot: Slot
    along: Series
    across: Series

    @classmethod
    def thin(cls, slot: Slot, along: Series) -> "Patch":
        """A slot whose field has the one profile m_t across it."""
        return cls(slot, along, Series((), slot.width / 2))

    @cached_property
    def _unsymmetric(self) -> bool:
        return self.across.size > 0 and any(part.odd for part in self.along.parts)

    @cached_property
    def x(self) -> tuple[Series, Series]:
        """The vanishing and the singular series along x."""
        return self.along, self.along.slopes(*[Singular(self.slot.length)] * self._unsymmetric)

    @cached_property
    def y(self) -> tuple[Series, Series]:
        """The same along y."""
        return self.across, self.across.slopes(Singular(self.slot.width))

    @cached_property
    def table(self) -> np.ndarray:
        """For each function and each term, its index along x, its index along y, and its sign.

        The first ``along.size`` functions are the thin slot's, and only they cross a feed gap.
        """
        phi, chi, first = range(self.along.size), range(self.across.size), int(self._unsymmetric)
        none = (0, 0, 0)
        rows = [[(n, p, 1), none, (n + first, p, 1)] for p in range(len(chi) + 1) for n in phi]
        rows += [[none, (0, q, 1), (0, q + 1, 1)] for q in chi] * first
        rows += [[(n, q + 1, -1), (n + first, q, 1), none] for q in chi for n in phi]
        return np.array(rows)

    @property
    def size(self) -> int:
        """Number of functions."""
        return len(self.table)

    @property
    def finest(self) -> np.ndarray:
        """Which functions hold the last of a family, along x or along y."""
        flags = np.zeros(self.size, bool)
        for term, (i, j, sign) in zip(TERMS, self.table.transpose(1, 2, 0), strict=True):
            for both, index, singular in ((self.x, i, term.along), (self.y, j, term.across)):
                last = np.flatnonzero(both[0].finest) + both[singular].size - both[0].size
                flags |= np.isin(index, last) & (sign != 0)
        return flags

    def components(self, weights: Complexes) -> list[tuple[Series, Series, Complexes]]:
        """M_x and any M_y, each as Σ W[..., i, j] X_i(x) Y_j(y): its X, Y and W.

        ``weights`` has the functions on its last axis.
        """
        found = []
        for n, term in enumerate(TERMS[: 2 if self.across.size else 1]):
            x, y, (i, j, sign) = self.x[term.along], self.y[term.across], self.table[:, n].T
            grid = np.zeros((x.size, y.size, *weights.shape[:-1]), complex)
            np.add.at(grid, (i, j), np.moveaxis(sign * weights, -1, 0))
            found.append((x, y, np.moveaxis(grid, (0, 1), (-2, -1))))
        return found


#: The functions that equal thin slots share, or each slot's own.
Functions = Series | tuple[Patch, ...]


def patches_of(
    slots: tuple[Slot, ...], functions: Functions
) -> tuple[tuple[Patch, ...], list[slice]]:
    """One patch for each of an element's ``slots``, and its place among the element's functions."""
    if isinstance(functions, Series):
        functions = (Patch.thin(slots[0], functions),) * len(slots)
    ends = np.cumsum([0, *(patch.size for patch in functions)]).tolist()
    return functions, list(map(slice, ends, ends[1:]))


@lru_cache(maxsize=32)
def _gather(f: Patch, g: Patch, term: Term) -> tuple[np.ndarray, np.ndarray]:
    (i, j, sign), (m, n, other) = (patch.table[:, TERMS.index(term)].T for patch in (f, g))
    shape = [p.x[term.along].size for p in (f, g)] + [p.y[term.across].size for p in (f, g)]
    flat = np.ravel_multi_index((i[:, None], m, j[:, None], n), shape)
    return flat, np.outer(sign, other).astype(np.int8)


def combine(f: Patch, g: Patch, integral: Callable[[Term], Complexes | None]) -> Complexes:
    """The admittances (..., f, g), from each term's integrals over products of the four series.

    ``integral`` gives them flattened from (f's x, g's x, f's y, g's y), or None for zeros.
    """
    total: Complexes | int = 0
    for term in TERMS:
        if f.y[term.across].size and g.y[term.across].size and (y := integral(term)) is not None:
            flat, signs = _gather(f, g, term)
            y = y.take(flat, -1)
            total += y if signs.min() == 1 else y * signs
    return np.asarray(total)


def separable(across: Complexes, along: Reals) -> Complexes:
    """Σ_i along[..., i, m, n] across[..., i, p, q], flattened as :func:`combine` wants it."""
    left = along.reshape(*along.shape[:-2], -1).mT
    right = np.ascontiguousarray(across).reshape(*across.shape[:-2], -1).view(float)
    product = (left @ right).view(complex)
    return product.reshape(*product.shape[:-2], -1)
