"""Spectral method of moments for linear arrays of cavity-backed slots."""

from . import cases
from .checks import InputError, ModelWarning
from .geometry import Cavity, Slot, SlotArray

__version__ = "0.1.0"
__all__ = ["Cavity", "InputError", "ModelWarning", "Slot", "SlotArray", "cases"]
