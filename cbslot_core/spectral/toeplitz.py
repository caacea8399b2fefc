"""The inverse of a symmetric block Toeplitz matrix, in time that grows as the square of its size.

Identical, evenly spaced elements give A[m, n] = R[m − n], with R[−k] the transpose of R[k].
Levinson's recursion finds the first and last block columns of A⁻¹, and those determine the rest
(the formula of Gohberg and Semencul): moving one step down a block diagonal of A⁻¹ adds one block
of ``generator @ middle @ generator.T``.
"""

import numpy as np

from ..geometry.checks import Complexes
from ..progress import stage


def factor(blocks: Complexes) -> tuple[Complexes, Complexes]:
    """Levinson's recursion, for a stack of matrices.

    Parameters
    ----------
    blocks : R[0], R[1], ..., with shape (F, M, b, b).

    Returns
    -------
    generator : shape (F, M, b, 2b).
    middle : shape (F, 2b, 2b).
    """
    stack, count, b, _ = blocks.shape
    last_row = blocks[:, ::-1].transpose(0, 2, 1, 3).reshape(stack, b, count * b)
    # For the leading part of A: A @ forward is zero below its first block, and A @ backward is
    # zero above its last. Both grow by one block a step, from opposite ends of their storage.
    forward, backward = np.zeros((2, stack, count * b, b), complex)
    forward[:, :b] = backward[:, -b:] = np.eye(b)
    first = last = blocks[:, 0]
    for size in b * np.arange(2, count + 1):
        stage("solving", (size / (b * count)) ** 2)
        f, g = forward[:, :size], backward[:, -size:]
        excess = last_row[:, :, -size:] @ f
        to_forward, to_backward = np.linalg.solve(last, excess), np.linalg.solve(first, excess.mT)
        change = g @ to_forward
        g -= f @ to_backward
        f -= change
        first, last = first - excess.mT @ to_forward, last - excess @ to_backward

    shifted = np.concatenate([np.zeros_like(first), backward[:, :-b]], 1)
    middle = np.zeros((stack, 2 * b, 2 * b), complex)
    middle[:, :b, :b], middle[:, b:, b:] = np.linalg.inv(first), -np.linalg.inv(last)
    return np.concatenate([forward, shifted], -1).reshape(stack, count, b, 2 * b), middle


def project(generator: Complexes, middle: Complexes, ports: Complexes) -> Complexes:
    """The blocks ``ports.T @ A⁻¹[m, n] @ ports``: (F, M, p, M, p) from ports of shape (F, b, p)."""
    (stack, count, b, _), p = generator.shape, ports.shape[-1]
    seen = (ports.mT[:, None] @ generator).reshape(stack, count * p, 2 * b)
    result = (seen @ middle @ seen.mT).reshape(stack, count, p, count, p)
    for row in range(1, count):
        result[:, row, :, 1:] += result[:, row - 1, :, :-1]
    return result


def apply(generator: Complexes, middle: Complexes, vector: Complexes) -> Complexes:
    """A⁻¹ @ vector for one matrix, by a correlation and a convolution. ``vector`` is (M, b)."""
    count = len(vector)
    spectrum = np.fft.fft(generator, 2 * count, axis=0)

    def convolve(matrices: Complexes, vectors: Complexes) -> Complexes:
        product = matrices @ np.fft.fft(vectors, 2 * count, axis=0)[..., None]
        return np.fft.ifft(product[..., 0], axis=0)[:count]

    return convolve(spectrum, convolve(spectrum.mT, vector[::-1])[::-1] @ middle.T)
