"""The converged method: as many fixed functions as a tolerance asks for, tested with themselves.

May import ``assembly`` and the layers under it, but not ``two_basis``.
"""

from .._released import lookup
from ..assembly.row import eliminate, galerkin_impedance
from ..spectral.shapes import gap_functions
from .basis import choose_basis
from .method import solve_band

__all__ = ["choose_basis", "eliminate", "galerkin_impedance", "gap_functions", "solve_band"]


def __getattr__(name: str) -> object:
    return lookup("converged", name)
