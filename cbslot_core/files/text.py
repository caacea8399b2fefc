"""Text that a person typed, made plain enough to compare or to show."""

import json
import unicodedata

_LOOKALIKES = str.maketrans("−‐‑‒–—º˚", "------°°", "\u00ad\u200b\u200e\u200f\u2060\ufeff")
_POWERS = "⁰¹²³⁴⁵⁶⁷⁸⁹"  # compatibility forms would turn 10³ into 103


def plain(text: str) -> str:
    """Replace typographic minus signs, spaces and full-width letters with those of a keyboard."""
    if text.isascii():
        return text
    letters = text.translate(_LOOKALIKES)
    return "".join(c if c in _POWERS else unicodedata.normalize("NFKC", c) for c in letters)


def fold(word: str) -> str:
    """The form in which keys and keywords are compared: lower case, joined by underscores."""
    return "_".join(plain(word).casefold().replace("-", " ").split()).rstrip(".")


def one_line(text: str, limit: int = 200) -> str:
    """Text with no line breaks or control characters, cut to ``limit`` characters."""
    visible = (" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text)
    line = " ".join("".join(visible).split())
    return line if len(line) <= limit else line[: limit - 3] + "..."


def shown(value: object) -> str:
    """A value from a file, short enough for a message and spelled much as it was there."""
    return one_line(json.dumps(value, ensure_ascii=False, default=str), 60)
