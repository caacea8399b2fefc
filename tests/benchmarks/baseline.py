"""The paper's numerics as printed, in vectorised NumPy: the yardstick for the solver's speed.

100,000 real k_x points out to 400 k0, 100 modes in each sum, and truncation by FFT. It takes only
the geometry from the core, so for a single slot it is also an independent check.
"""

import numpy as np
from scipy import constants, special

ZETA0 = constants.mu_0 * constants.c
POINTS, LIMIT, MODES = 100_000, 400, 100


def sinc(x):
    return np.sinc(x / np.pi)


def root(square):
    """The square root whose imaginary part is not positive."""
    return -1j * np.sqrt(-square + 0j)


def kernel_up(array, kx, k0):
    """(30), evaluated once for each distinct spacing."""
    k = root(array.eps_r_above * k0**2 - kx**2)[:, None]
    distances, index = array.spacings()
    z = k * array.slot.width / 4
    own = special.jve(0, z) * special.hankel2e(0, z) * np.exp(-1j * z.real)
    mutual = special.hankel2(0, k * distances[1:])
    return (-(k**2) / (2 * k0 * ZETA0) * np.hstack([own, mutual]))[:, index]


def kernel_down(array, kx, k0):
    """(31) for one cavity."""
    cavity, y = array.cavity, np.array(array.offsets)
    m = np.arange(MODES)
    ky = np.pi * m / cavity.width
    k_squared = (cavity.permittivity * k0**2 - kx**2)[:, None]
    kz = root(k_squared - ky**2)
    shape = np.cos(np.outer(ky, y + cavity.width / 2))
    weights = np.where(m == 0, 1, 2) * special.j0(ky * array.slot.width / 2)
    pairs = np.einsum("m,mi,mj->mij", weights, shape, shape)
    terms = 1j * k_squared / (kz * np.tan(kz * cavity.depth) * cavity.width * k0 * ZETA0)
    return np.tensordot(terms, pairs, 1)


def sources(array, kx, k0):
    """F_δ and F_g."""
    slot = array.slot
    g = 5 / 3 * np.sqrt(slot.width * 2 * np.pi / (k0 * np.sqrt(array.cavity.eps_r)))
    z = kx * g / 2
    edge = np.exp(1j * z) * (special.j0(z) - 1j * special.struve(0, z))
    edge -= 2 / np.pi * sinc(z / 2) * np.exp(0.5j * z)
    return sinc(kx * slot.gap / 2), 2 * (edge * np.exp(0.5j * kx * slot.length)).real


def auxiliary(kernel, feed, ends):
    """(34) or (36), up to a constant factor."""
    inverse = np.linalg.inv(kernel)
    z_gg, z_gd = (np.tensordot(ends * f, inverse, 1) for f in (ends, feed))
    return ends[:, None, None] * (inverse @ np.linalg.solve(z_gg, z_gd)) - (
        feed[:, None, None] * inverse
    )


def impedance(array, frequency):
    """The impedance matrix at one frequency, by (29)–(42)."""
    k0, length, ports = 2 * np.pi * frequency / constants.c, array.slot.length, array.ports
    step = 2 * LIMIT * k0 / POINTS
    kx = (np.arange(POINTS) - (POINTS - 1) / 2) * step
    kxm = np.pi * np.arange(1 - MODES, MODES, 2) / array.cavity.length
    each = np.eye(array.count)

    up, down = kernel_up(array, kx, k0), kernel_down(array, kxm, k0)
    feed, ends = sources(array, kx, k0)
    v_a = auxiliary(up + np.kron(each, kernel_down(array, kx, k0)), feed, ends)
    x = np.fft.fftfreq(POINTS) * 2 * np.pi / step
    on_slot = abs(x) <= length / 2
    windowed = np.fft.fft(v_a, axis=0) * on_slot[:, None, None]
    at_modes = np.exp(1j * np.outer(kxm - kx[0], x[on_slot])) / POINTS
    a = np.fft.ifft(windowed, axis=0), np.tensordot(at_modes, windowed[on_slot], 1)

    v_b = auxiliary(down, *sources(array, kxm, k0))
    b = [
        np.kron(each, np.tensordot(sinc(np.subtract.outer(k, kxm) * length / 2), v_b, 1))
        for k in (kx, kxm)
    ]

    continuous, discrete = (np.concatenate(pair, 2) for pair in zip(a, b, strict=True))
    gap_voltages = np.tensordot(feed, continuous, 1) * step / (2 * np.pi)
    columns = np.arange(2 * ports)
    own = columns % ports
    admittance = 0
    for functions, kernel, weight in (
        (continuous, up, step / (2 * np.pi)),
        (discrete, np.kron(each, down), 1 / array.cavity.length),
    ):
        tested = functions[:, own, columns, None] * kernel[:, own]
        admittance = admittance - weight * np.tensordot(tested, functions, ((0, 2), (0, 1)))
    currents = gap_voltages[own, columns, None] * np.eye(ports)[own]
    return gap_voltages @ np.linalg.solve(admittance, currents)
