"""Recognizing the paper's configurations in what any method finds."""

from __future__ import annotations

from functools import cache

from netsynth.synthesis.bicubic.configurations import shapes
from netsynth.synthesis.method import Candidate
from netsynth.topology.catalogue import arranged, canonical
from netsynth.topology.part import Part


@cache
def _names() -> dict[Part, str]:
    return {canonical(part): name for name, part in shapes().items()}


def name_of(part: Part) -> str | None:
    """The paper's name for a mechanical part's shape, if it is one of the 33."""
    return _names().get(canonical(part)) if part.size == 5 else None


def named(candidate: Candidate) -> Candidate:
    """A candidate for a bicubic, under the paper's name, layout and element names if it is one of the 33."""
    part, name = candidate.part, candidate.configuration
    if name is None and (name := name_of(part)):
        pairs = zip(arranged(shapes()[name]).leaves(), arranged(part).leaves(), strict=True)
        values = {theirs.name: ours.value for theirs, ours in pairs}
        part = shapes()[name].map(lambda leaf: leaf._replace(value=values[leaf.name]))
    if name == "N11":
        # N11 is its own mirror image. It is turned as in the paper's examples, with b1 and then k1 the smaller.
        k1, b2, c1, b1, k2 = (leaf.value for leaf in part.leaves())
        part = part if (b1, k1) <= (b2, k2) else part.with_values([k2, b1, c1, b2, k1])
    return Candidate(part, candidate.method, name)
