"""The package's error and warning, its array types, and the checks that raise the error."""

import inspect
import warnings
from collections.abc import Sequence
from math import inf, isfinite
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.floating]
Complexes = NDArray[np.complexfloating]
Numbers = NDArray[Any]  # real or complex, as the input was

ROUNDING = 1e-9  # lengths that agree this closely are equal, as after a change of units


class InputError(ValueError):
    """Input that cannot be solved. The message names the parameter and the remedy."""


class ModelWarning(UserWarning):
    """A result that was computed but should not be trusted as it stands."""


def warn(*sentences: str) -> None:
    """Give one :class:`ModelWarning` for any sentences, at the line that called the package."""
    if text := " ".join(filter(None, sentences)):
        level, frame, ours = 1, inspect.currentframe(), ("cbslot_core.", "functools")
        while frame and frame.f_globals.get("__name__", "").startswith(ours):
            level, frame = level + 1, frame.f_back
        warnings.warn(text, ModelWarning, stacklevel=level)


def counted(count: int, thing: str) -> str:
    """Such as "1 port" or "2 ports"."""
    return f"{count} {thing}{'s' * (count > 1)}"


def exceeds(a: float, b: float) -> bool:
    """Whether the length ``a`` is greater than ``b`` by more than rounding."""
    return a > b * (1 + ROUNDING)


def pieces(items: Numbers, each: float, most: float) -> list[Numbers]:
    """Cut ``items``, which weigh ``each``, into nearly equal runs of about ``most`` or less."""
    return np.array_split(items, max(1, min(len(items), 1 + int(len(items) * each // most))))


def number(name: str, value: object, low: float = -inf, high: float = inf) -> float:
    """Return ``value`` as a finite float between ``low`` and ``high``, both included."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real) or not isfinite(value):
        raise InputError(f"{name} is {value!r}; give a finite real number")
    if not low <= float(value) <= high:
        span = f"at least {low:g}" if high == inf else f"from {low:g} to {high:g}"
        raise InputError(f"{name} is {float(value):g}; give a value {span}")
    return float(value)


def positive(name: str, value: object) -> float:
    """Return ``value`` as a finite float above zero."""
    result = number(name, value)
    if result <= 0:
        raise InputError(f"{name} is {result:g}; give a value above zero")
    return result


def whole(name: str, value: object, high: float = inf) -> int:
    """Return ``value`` as an integer from 1 to ``high``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 1:
        raise InputError(f"{name} is {value!r}; give a whole number, 1 or more")
    if int(value) > high:
        raise InputError(f"{name} is {value}; the limit is {high:g}")
    return int(value)


def choice(name: str, value: object, options: Sequence[str]) -> str:
    """Return ``value``, which must be one of ``options``."""
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} is {value!r}; choose {' or '.join(map(repr, options))}")
    return value


def finite(name: str, values: object, dtype: type = float) -> Numbers:
    """Return a copy of ``values`` as an array of finite floats, or of complex numbers."""
    kinds, wanted = ("iuf", "real numbers") if dtype is float else ("biufc", "numbers")
    try:
        result = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} has rows of unequal length; give {wanted}") from None
    if result.dtype.kind not in kinds:
        raise InputError(f"{name} must hold {wanted}, not {result.dtype.name} values")
    if not np.isfinite(result).all():
        raise InputError(f"{name} holds NaN or infinity; give finite {wanted}")
    return result.astype(dtype)
