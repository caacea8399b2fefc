"""From text to TOML tables, mending what a word processor or a paste does to them.

Valid TOML is never changed. Anything else is mended only where it has a single meaning.
"""

import json
import re
import tomllib
from typing import Any

from ..geometry.checks import InputError
from .text import one_line, plain

MAX_MENDS = 700  # two for each key of the largest design; each costs another parse

_PIECE = re.compile(
    r"""(?P<kept> "{3}(?s:.*?)"{3} | '{3}(?s:.*?)'{3}
                | "(?:[^"\\\n]|\\.)*+" | '[^'\n]*+' | \#.* )
      | ["“”„«] (?P<double> [^"“”„«»\n]*+ ) ["“”»]
      | ['‘’‚] (?P<single> [^'‘’‚"\n]*+ ) ['‘’]
      | (?P<fence> ^[ \t]*+ (?:```|~~~) .* )
      | [^\x00-\x7f]""",
    re.VERBOSE | re.MULTILINE,
)
_BARE_KEY = re.compile(r"\s*+(\w[\w -]*+)=(.*)")
_BARE_VALUE = re.compile(r"""([^=#]++)=\s*+(?!')([^"\[\]{}#=]++)(?:#.*)?""")
_PLACE = re.compile(r" \(at (?:line (\d+), column \d+|end of document)\)")


def parse(text: str) -> dict[str, Any]:
    """The tables of a design file, or an error that quotes the line at fault."""
    typed = text.split("\n")
    for attempt in range(MAX_MENDS):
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
        if (quoted := _quote(lines[index])) is None:
            break
        lines[index] = quoted
        text = "\n".join(lines)
    assert index is not None
    line = one_line(typed[index], 60)
    raise InputError(f"line {index + 1}, `{line}`: {_explain(_PLACE.sub('', cause), line)}")


def _straighten(piece: re.Match[str]) -> str:
    if piece.lastgroup in ("double", "single"):
        return f'"{piece[piece.lastgroup]}"'
    return piece["kept"] or ("" if piece["fence"] else plain(piece[0]))


def _quote(line: str) -> str | None:
    """The line with quotes put round its key, or else its value; None if both have them."""
    if bare := _BARE_KEY.fullmatch(line):
        return f'"{bare[1].strip()}" ={bare[2]}'
    if bare := _BARE_VALUE.fullmatch(line):
        return f"{bare[1]}= {json.dumps(bare[2].strip(), ensure_ascii=False)}"
    return None


def _explain(cause: str, line: str) -> str:
    """Put tomllib's complaint in terms of the remedy."""
    part = re.match(r"\[+ ?(slot|probe|cover) ?\]", line, re.IGNORECASE)
    if part and cause.startswith("Cannot"):
        return f"for several, head each of them [[{part[1]}]], with double brackets"
    if cause.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        return "this is given twice; keep one"
    if line.partition("#")[0].rstrip().endswith("="):
        return "the value is missing; give one, or remove the line"
    if cause.startswith("Unclosed array") and "[" not in line:
        return "the list above lacks a comma or its closing bracket"
    if "[" in line.partition("=")[2]:
        return (
            'write a list with commas and a closing bracket, and units in quotes: ["1 mm", "2 mm"]'
        )
    if "\\" in line:
        return "put text that holds a backslash in 'single quotes'"
    if line.count('"') % 2:
        return "a quotation mark is missing"
    return f'{cause[0].lower()}{cause[1:]}; write [table] or key = "value", and # before a comment'
