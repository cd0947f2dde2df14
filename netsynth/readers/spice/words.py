"""Taking one logical line apart: its words, and then its NAME=VALUE settings."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from netsynth.errors import InputError, excerpt

# A formula in braces, which may hold one more level of them, or anything in quotes.
ENCLOSED = r"""\{[^{}]*+(?:\{[^{}]*+\}[^{}]*+)*+\}|'[^']*'|"[^"]*\""""

_TOKEN = re.compile(rf"""{ENCLOSED}|=|[^\s={{'"]+|\S""")
_BRACKETED_NODES = re.compile(r"^(\S+)\s+\(\s*([^\s,()]+)[\s,]+([^\s,()]+)\s*\)")
_LATE_COMMENT = re.compile(r"^((?:\S+\s+){4})(.*?)(?<!\S)\$.*")  # among the nodes, $ starts a name
_TWO_NODES = re.compile(r"""([^\s={'"]+)\s+([^\s={'"]+)\s+([^\s={'"]+)(?=[\s{']|$)(?!\s*=)(.*)""")


class Line(NamedTuple):
    """The words before the first NAME=VALUE, and those settings by their names in lower case."""

    words: tuple[str, ...]
    settings: Mapping[str, str]


class TwoTerminal(NamedTuple):
    """The line of a part with two nodes."""

    name: str
    nodes: tuple[str, str]
    rest: str


def two_terminal(text: str) -> TwoTerminal:
    """The name and the nodes at the start of a line. Raises InputError if they are not there."""
    match = _TWO_NODES.fullmatch(_LATE_COMMENT.sub(r"\1\2", _BRACKETED_NODES.sub(r"\1 \2 \3 ", text)))
    if not match:
        raise InputError(f"{excerpt(text.split()[0])} needs two nodes")
    name, first, second, rest = match.groups()
    return TwoTerminal(name, (first.strip(",") or first, second.strip(",") or second), rest)


def node_names(words: Sequence[str]) -> list[str]:
    """Nodes from words that may carry the commas and outer parentheses that SPICE allows around them."""
    text = " ".join(words).replace(",", " ")
    if re.fullmatch(r"\([^()]*\)[^()]*", text):
        text = text.replace("(", " ").replace(")", " ")
    return text.split()


@lru_cache(maxsize=4096)  # a subcircuit's lines come again with each of its instances
def split(text: str) -> Line:
    """Take a line apart. A value runs to the next setting, so it may hold blanks."""
    tokens = [t for token in _TOKEN.findall(text) if (t := re.sub(r"(?i)^params?:", "", token))]
    marks = [i for i, token in enumerate(tokens) if token == "=" and not _compares(tokens, i)]
    if marks and (marks[0] == 0 or any(b - a < 2 for a, b in pairwise(marks))):
        raise InputError("an = has no name before it")
    names = []
    for i in marks:  # in a=1,b=2 the comma ties the name to the value before it
        before, _, name = tokens[i - 1].rpartition(",")
        names.append(name.lower())
        tokens[i - 1] = before
    settings: dict[str, str] = {}
    for name, first, last in zip(names, marks, [*marks[1:], len(tokens)], strict=False):
        settings.pop(name, None)  # a repeated name takes its later place too
        settings[name] = " ".join(tokens[first + 1 : last]).replace("= =", "==").replace(" =", "=").strip(", ")
        if not settings[name]:
            raise InputError(f"{excerpt(name)} has no value after its =")
    return Line(tuple(token for token in tokens[: marks[0] if marks else None] if token), settings)


def split_named(text: str) -> Line:
    """Like `split`, for a whole line, whose first word is its name or command."""
    line = split(text)
    if not line.words:
        raise InputError(f"{excerpt(text)} starts with a setting; a line that continues another starts with +")
    return line


def has_bare_blank(value: str) -> bool:
    """Whether a setting's value has a blank outside all brackets and quotes."""
    depth = 0
    for character in re.sub(ENCLOSED, "0", value) if " " in value else "":
        depth += (character == "(") - (character == ")")
        if character == " " and not depth:
            return True
    return False


def _compares(tokens: list[str], i: int) -> bool:
    """Whether this = is part of ==, <=, >= or !=."""
    return tokens[i + 1 : i + 2] == ["="] or (i > 0 and tokens[i - 1][-1] in "=<>!")
