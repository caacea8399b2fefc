"""From text to TOML tables, mending what a word processor or a paste does to them.

Valid TOML is never changed. Anything else is mended only where it has a single meaning.
"""

from __future__ import annotations

import re
import tomllib
from typing import Any

from ..checks import InputError
from .text import one_line, plain

MAX_UNQUOTED = 50  # more than a design has keys; each one costs another parse

_PIECE = re.compile(
    r"""(?P<kept> "{3}(?s:.*?)"{3} | '{3}(?s:.*?)'{3}
                | "(?:[^"\\\n]|\\.)*+" | '[^'\n]*+' | \#.* )
      | ["“”„«] (?P<double> [^"“”„«»\n]*+ ) ["“”»]
      | ['‘’‚] (?P<single> [^'‘’‚"\n]*+ ) ['‘’]
      | (?P<fence> ^[ \t]*+ (?:```|~~~) .* )
      | [^\x00-\x7f]""",
    re.VERBOSE | re.MULTILINE,
)
_UNQUOTED = re.compile(r"""(\s*+[\w.-]++\s*+=\s*+)([^"'\[\]{}#=]++)(?:#.*)?""")
_PLACE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")


def parse(text: str) -> dict[str, Any]:
    """The tables of a design file, or an error that quotes the line at fault."""
    typed = text.split("\n")
    for attempt in range(MAX_UNQUOTED + 2):
        try:
            return tomllib.loads(text + "\n")
        except tomllib.TOMLDecodeError as error:
            cause = str(error)
        except (ValueError, RecursionError):
            raise InputError("a number is too long, or lists are nested too deeply") from None
        place = _PLACE.search(cause)
        index = int(place[1]) - 1 if place and place[1] else None
        if attempt == 0:
            text = _PIECE.sub(_straighten, text)
            continue
        lines = text.split("\n")
        if index is None:
            raise InputError("the file ends inside a list or a text; close its bracket or quotes")
        if not (unquoted := _UNQUOTED.fullmatch(lines[index])):
            break
        lines[index] = f"{unquoted[1]}'{unquoted[2].strip()}'"
        text = "\n".join(lines)
    assert index is not None
    line = one_line(typed[index], 60)
    raise InputError(f"line {index + 1}, `{line}`: {_explain(_PLACE.sub('', cause), line)}")


def _straighten(piece: re.Match[str]) -> str:
    if piece.lastgroup in ("double", "single"):
        return f'"{piece[piece.lastgroup]}"'
    return piece["kept"] or ("" if piece["fence"] else plain(piece[0]))


def _explain(cause: str, line: str) -> str:
    """Put tomllib's complaint in terms of the remedy."""
    if cause.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        return "this is given twice; keep one"
    if line.partition("#")[0].rstrip().endswith("="):
        return "the value is missing; give one, or remove the line"
    if cause.startswith("Unclosed array") or "[" in line.partition("=")[2]:
        return (
            'write a list with commas and a closing bracket, and units in quotes: ["1 mm", "2 mm"]'
        )
    if "\\" in line:
        return "put text that holds a backslash in 'single quotes'"
    if line.count('"') % 2:
        return "a quotation mark is missing"
    return f'{cause[0].lower()}{cause[1:]}; write [table] or key = "value", and # before a comment'
