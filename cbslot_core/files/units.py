"""Numbers with units, as people type them, to SI and back.

Every reader takes the name of the key first, for its messages.
"""

import math
import re
from collections.abc import Sequence
from decimal import Context, Decimal
from difflib import get_close_matches
from fractions import Fraction

from scipy.constants import speed_of_light

from ..geometry.checks import InputError
from .text import fold, plain, shown

_INCH = Fraction(254, 10**4)
# Exact factors, so that "1.8 mm", "1800 um" and 1.8e-3 are the same float. None stands for a
# factor that the reference frequency sets.
UNITS: dict[str, dict[str, Fraction | float | None]] = {
    "length": {
        "mm": Fraction(1, 10**3),
        "um": Fraction(1, 10**6),
        "nm": Fraction(1, 10**9),
        "cm": Fraction(1, 100),
        "m": 1,
        "mil": _INCH / 1000,
        "in": _INCH,
        "lambda0": None,
    },
    "frequency": {"GHz": 10**9, "Hz": 1, "kHz": 10**3, "MHz": 10**6, "THz": 10**12, "f0": None},
    "angle": {"deg": math.pi / 180, "rad": 1},
    "impedance": {"ohm": 1, "kohm": 1000},
    "conductivity": {"S/m": 1, "MS/m": 10**6},
    "level": {"dB": 1},
    "number": {},
}
_NEEDS_UNIT = ("length", "frequency", "angle")
_OTHER_SPELLINGS = {
    "mm": "millimetre millimetres millimeter millimeters",
    "um": "µm micron microns",
    "m": "metre metres meter meters",
    "mil": "mils thou",
    "in": 'inch inches " ″',
    "lambda0": "lambda_0 λ0 λ_0",
    "f0": "f_0",
    "deg": "° degree degrees",
    "rad": "radian radians",
    "ohm": "ohms Ω",
    "kohm": "kΩ",
}
_SPELLINGS = {
    fold(spelling): (kind, unit)
    for kind, units in UNITS.items()
    for unit in units
    for spelling in (unit, *_OTHER_SPELLINGS.get(unit, "").split())
}

_DIGITS = r"[.,]?[0-9](?:[0-9.,]|[ '’_](?=[0-9]))*+(?:e[+-]?[0-9]{1,3})?"
_QUANTITY = re.compile(rf"([+-]? ?{_DIGITS})? ?[*×·]? ?([^0-9.,+*/^-][^,;]*)?", re.IGNORECASE)
_COMPLEX = re.compile(
    rf"\(?(\+?{_DIGITS}) ?([+-]) ?(?:[ij] ?({_DIGITS})|({_DIGITS}) ?[ij])\)?(.*)", re.IGNORECASE
)
_DECIMAL = re.compile(r"[0-9]*[.,]?[0-9]*")
_GROUPED = re.compile(r"([1-9][0-9]{0,2}([ '’_.,])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]*))?")
_TWO_READINGS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")
_LONGEST = 100  # characters in a quantity


def quantity(key: str, value: object, kind: str, f0: float | None = None) -> float:
    """Read a number with its unit, and return it in SI units or radians.

    Parameters
    ----------
    value : text such as ``"1.8 mm"``, or a number where no unit is needed.
    kind : one of the keys of ``UNITS``.
    f0 : the reference frequency, Hz, which gives meaning to the units lambda0 and f0.
    """
    units, stated = UNITS[kind], f"{key} is {shown(value)}"
    usual = next(iter(units), "")
    typed = " ".join(plain(str(value)).split())
    parts = _QUANTITY.fullmatch(typed) if len(typed) <= _LONGEST else None
    digits, spelling = parts.groups("") if parts else ("", "")
    found, unit = _SPELLINGS.get(fold(spelling), ("", ""))
    if not digits and unit not in ("f0", "lambda0"):
        example = f' and its unit, as "1.5 {usual}"' if units else ""
        raise InputError(f"{stated}; give one finite number{example}")
    size = _fraction(stated, digits or "1")

    if not spelling:
        if kind in _NEEDS_UNIT and size:  # zero is the same in every unit
            raise InputError(
                f'{stated}, {_a(kind)} with no unit; add {_either([*units])}, as "1.5 {usual}"'
            )
        factor: Fraction | float | None = 1
    elif not units:
        raise InputError(f"{stated}; give a plain number, with no unit")
    elif not found:
        known = [name for name, (of, _) in _SPELLINGS.items() if of == kind]
        near = get_close_matches(fold(spelling), known, 1)
        guess = f" (did you mean {_SPELLINGS[near[0]][1]}?)" if near else ""
        raise InputError(
            f"{stated}, and the unit {shown(spelling)} is unknown{guess}; use {_either([*units])}"
        )
    elif found != kind:
        raise InputError(f"{stated}, which is {_a(found)}; give {_a(kind)}, in {_either([*units])}")
    else:
        factor = units[unit]
    if factor is None:
        if f0 is None:
            raise InputError(
                f'{stated}, but {unit} needs reference_frequency = "... GHz" at the top of the file'
            )
        factor = f0 if unit == "f0" else speed_of_light / f0
    try:
        return float(size * factor)
    except OverflowError:
        raise InputError(f"{stated}, which is too large") from None


def impedance(key: str, value: object) -> complex:
    """Read ohms, real or complex: ``50``, ``"50 ohm"``, ``"40-15j"`` or ``"40 - j15 Ω"``."""
    if not (parts := _COMPLEX.fullmatch(" ".join(plain(str(value)).split()))):
        return complex(quantity(key, value, "impedance"))
    real, sign, after_j, before_j, unit = parts.groups("")
    pair = (real + unit, sign + after_j + before_j + unit)
    return complex(*(quantity(key, part, "impedance") for part in pair))


def whole_number(key: str, value: object, limit: float = math.inf) -> int:
    """Read a count from 1 to ``limit``, also one that a spreadsheet wrote as ``"3"`` or ``3.0``."""
    count = quantity(key, value, "number")
    if count < 1 or not count.is_integer():
        raise InputError(f"{key} is {shown(value)}; give a whole number, 1 or more")
    if count > limit:
        raise InputError(f"{key} is {shown(value)}; the limit is {limit}")
    return int(count)


def with_units(words: Sequence[str]) -> list[str]:
    """Join each unit to the bare number before it, from which a shell parts it in ``21 mm``."""
    values: list[str] = []
    for word in map(str.strip, words):
        if values and fold(word) in _SPELLINGS and re.fullmatch(f"[+-]?{_DIGITS}", values[-1]):
            values[-1] += f" {word}"
        else:
            values.append(word)
    return values


def written(value: float, kind: str) -> str:
    """Text in the usual unit that :func:`quantity` reads back as exactly ``value``."""
    if kind == "angle":
        degrees = f"{math.degrees(value):.12g} deg"
        return degrees if quantity("", degrees, kind) == value else f"{value!r} rad"
    unit, power = {"length": ("mm", 3), "frequency": ("GHz", -9)}[kind]
    exact = Context(prec=20)
    size = Decimal(repr(value)).scaleb(power, exact).normalize(exact)
    return f"{size:{'f' if abs(size.adjusted()) < 10 else 'e'}} {unit}"


def _fraction(stated: str, digits: str) -> Fraction:
    """The exact value of digits that may hold a decimal comma or separators of thousands."""
    mantissa, _, exponent = digits.lower().lstrip("+- ").partition("e")
    if _TWO_READINGS.fullmatch(mantissa):
        raise InputError(
            f"{stated}, and its comma could be a decimal comma or mark thousands; write "
            f"{mantissa.replace(',', '.')} or {mantissa.replace(',', '')}"
        )
    if _DECIMAL.fullmatch(mantissa):
        mantissa = mantissa.replace(",", ".")
    elif grouped := _GROUPED.fullmatch(mantissa):
        mantissa = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    else:
        raise InputError(f"{stated}, which is not one number; put several in a list, [a, b]")
    return Fraction(f"{mantissa}e{exponent or 0}") * (-1 if digits[0] == "-" else 1)


def _a(kind: str) -> str:
    return f"{'an' if kind[0] in 'ai' else 'a'} {kind}"


def _either(names: list[str]) -> str:
    return " or ".join(filter(None, (", ".join(names[:-1]), names[-1])))
