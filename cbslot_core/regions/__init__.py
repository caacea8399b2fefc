"""What a slot can face, one file for each. Every one is a :class:`Region`, and answers the same
question: the admittance between two sets of basis functions that lie a given distance apart.

``facing`` picks an array's two regions. May import ``geometry`` and ``spectral``.
"""

from .cavity import off_resonance
from .half_space import half_space_kernel
from .lines import ZETA0, decay_rate, stack, wavenumber
from .region import Band, Model, Region
from .sides import endless, energy, facing, kernel_down, kernel_up
from .trough import cavity_kernel

__all__ = [
    "ZETA0",
    "Band",
    "Model",
    "Region",
    "cavity_kernel",
    "decay_rate",
    "endless",
    "energy",
    "facing",
    "half_space_kernel",
    "kernel_down",
    "kernel_up",
    "off_resonance",
    "stack",
    "wavenumber",
]
