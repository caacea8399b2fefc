"""Spectral method of moments for linear arrays of cavity-backed slots.

SI units and radians; time goes as exp(+jωt). Numbers in brackets are the equations of J. Geng and
D. Cavallo, IEEE Trans. Antennas Propag. 73(10), 2025, doi:10.1109/TAP.2025.3580256.
"""

from . import cases
from .checks import InputError, ModelWarning
from .files.design import Design, load_design, save_design
from .geometry import Cavity, Slot, SlotArray
from .ports import scan_amplitudes
from .solution import Driven, Solution
from .solver import solve

__version__ = "0.1.0"
__all__ = [
    "Cavity",
    "Design",
    "Driven",
    "InputError",
    "ModelWarning",
    "Slot",
    "SlotArray",
    "Solution",
    "cases",
    "load_design",
    "save_design",
    "scan_amplitudes",
    "solve",
]
