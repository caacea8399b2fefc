"""From a file's bytes to text, however an editor saved it."""

import codecs
import locale
import re
from pathlib import Path

from ..geometry.checks import InputError

MAX_FILE_BYTES = 4 * 2**20  # holds the longest sweep, listed point by point

_MARKS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_PAGES = ("cp1251", "cp1253", "cp932", "cp936", "cp949", "cp950", "cp437")
_UNIT_SIGN = re.compile(r"[0-9] ?(?:[µμ]m|λ0|[ΩΩ°]['\"])")
_NOT_WESTERN = re.compile(rb"[\xb8\xc0-\xff]{4}")  # Latin words lack four accents in a row
# The second byte of a Japanese or Chinese letter can be that of a backslash.
_SPLIT_LETTER = re.compile(r'^[^#"\n]*+"[^"\n]*[^\x00-\x7f]\\', re.MULTILINE)


def read_text(path: Path, encoding: str | None = None) -> tuple[str, str | None]:
    """Read a file of at most ``MAX_FILE_BYTES``.

    Returns
    -------
    text : with no byte-order mark, and with every line ending in a line feed.
    guess : the code page that was assumed, or None if the encoding is certain.
    """
    if path.is_dir():
        raise InputError("this is a folder; give a design file")
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        hidden = [path.name + end for end in (".toml", ".txt", ".toml.txt")]
        near = [name for name in hidden if (path.parent / name).exists()]
        remedy = f"did you mean {near[0]}?" if near else "`cbslot init` writes one to start from"
        raise InputError(f"no such file; {remedy}") from None
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is over the limit of {MAX_FILE_BYTES >> 20} MiB for a design")
    text, guess = _decode(data, encoding)
    if "\0" in text or text.startswith(("{\\rtf", "%PDF")):
        raise InputError("this is not a plain text file; save the design as plain text")
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a")), guess


def _decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    encoding = encoding or _unicode_form(data)
    try:
        return data.decode(encoding or "utf-8"), None
    except LookupError:
        raise InputError(f"encoding {encoding!r} is unknown; give one such as cp1252") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"the file is not valid {encoding}; save it as UTF-8") from None
    return _guess(data)


def _unicode_form(data: bytes) -> str | None:
    """UTF-16 or UTF-32, from its mark or else from the zero bytes of its ASCII letters."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    for name, zeros in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if zeros.count(0) > len(zeros) / 2:
            return name
    return None


def _guess(data: bytes) -> tuple[str, str]:
    """Read a file that is not UTF-8 in the code page that makes sense of its units.

    Digits and keys are the same in every code page, so a wrong guess can spoil a title or make a
    unit unknown, but cannot change a number.
    """
    # Text pasted from elsewhere leaves single Western bytes in a file that is otherwise UTF-8.
    western = re.sub(
        "[\udc80-\udcff]",
        lambda stray: bytes([ord(stray[0]) - 0xDC00]).decode("cp1252", "replace"),
        data.decode("utf-8", "surrogateescape"),
    )
    local = locale.getencoding()
    pages = [local] * (local.startswith("cp") and local != "cp1252")
    pages += ["cp1251"] * bool(_NOT_WESTERN.search(data)) + ["cp1252", *_OTHER_PAGES]
    readings = [
        (western if page == "cp1252" else data.decode(page, "replace"), page) for page in pages
    ]
    return max(
        readings,
        key=lambda one: (len(_UNIT_SIGN.findall(one[0])), not _SPLIT_LETTER.search(one[0])),
    )
