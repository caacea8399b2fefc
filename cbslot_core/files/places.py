"""Find the line of a design file that a message is about, which the TOML parser does not tell."""

import re
from collections import Counter

from .schema import LISTED
from .text import fold, plain

_HEADER = re.compile(r"""\s*+\[\[?\s*+["']?(\w[\w -]*+)["']?\s*+\]""")
_KEY = re.compile(r"""\s*+["']?(\w[\w .-]*+)["']?\s*+=""")
# A key in a message: dotted, in brackets, or its first word.
_NAMED = re.compile(r"\[(\w+)\]|(\w+(?:\.\w+)+|^\w+)")


def _lines(text: str) -> dict[str, int]:
    """The line of each table and key, under every name that a message may give it."""
    found: dict[str, int] = {}
    seen: Counter[str] = Counter()
    tables: list[str] = []
    for number, line in enumerate(map(plain, text.split("\n")), 1):
        names = []
        if header := _HEADER.match(line):
            seen[table := fold(header[1])] += 1
            names = tables = [table, f"{table}.{seen[table]}"]
        elif key := _KEY.match(line):
            names = [fold(key[1]), *(f"{table}.{fold(key[1])}" for table in tables)]
        for name in names:
            found.setdefault(name, number)
    return found


def located(message: str, text: str) -> str:
    """The message, headed by the line of the first key that it names, or of that key's table."""
    if not message.startswith("line "):
        lines = _lines(text)
        spelled = re.match(r"(.*?) is an unknown key", message)
        named = [spelled[1]] if spelled else map("".join, _NAMED.findall(message.split(";")[0]))
        for name in sorted(named, key=lambda name: name in LISTED):  # a key before its table
            words = fold(name).split(".")
            for end in range(len(words), 0, -1):
                if number := lines.get(".".join(words[:end])):
                    return f"line {number}: {message}"
    return message
