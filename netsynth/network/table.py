"""The elements of a network as columns, so that a huge netlist is swept without an object for each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, overload

from netsynth.network.element import Element

LAZY_FROM = 2000  # elements, from which a reader gives a Table: their objects would cost more than a sweep


@dataclass(frozen=True, eq=False)
class Table(Sequence[Element]):
    """Reads like a tuple of Elements, which `make` builds when one is first asked for."""

    names: Sequence[str]
    kinds: Sequence[str]
    ends: Sequence[str]  # two for each element
    floats: Sequence[float]
    make: Callable[[], tuple[Element, ...]]

    @classmethod
    def of(cls, elements: Sequence[Element]) -> Table:
        """The columns of any elements."""
        if isinstance(elements, Table):
            return elements
        return cls(
            [e.name for e in elements],
            [e.kind for e in elements],
            [node for e in elements for node in e.ends],
            [float(e.value) for e in elements],
            lambda: tuple(elements),
        )

    def renamed(self, nodes: Mapping[str, str]) -> Table:
        """The same elements, with these nodes under new names."""

        def make() -> tuple[Element, ...]:
            return tuple(replace(e, nodes=tuple(nodes.get(node, node) for node in e.nodes)) for e in self)

        return replace(self, ends=[nodes.get(node, node) for node in self.ends], make=make)

    @cached_property
    def _elements(self) -> tuple[Element, ...]:
        return self.make()

    def __len__(self) -> int:
        return len(self.names)

    @overload
    def __getitem__(self, index: int) -> Element: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Element, ...]: ...
    def __getitem__(self, index: int | slice) -> Element | tuple[Element, ...]:
        return self._elements[index]

    def __iter__(self) -> Iterator[Element]:
        return iter(self._elements)

    def __add__(self, other: Sequence[Element]) -> tuple[Element, ...]:
        return (*self, *other)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table | tuple) and self._elements == tuple(other)

    def __hash__(self) -> int:
        return hash(self._elements)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self._elements,)

    def __repr__(self) -> str:
        return f"<{len(self)} elements>"
