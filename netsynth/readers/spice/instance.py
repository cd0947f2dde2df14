"""One use of a subcircuit: its parameters, the full names of its nodes, and how many of it are in parallel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from netsynth.errors import InputError, excerpt
from netsynth.network.element import as_positive
from netsynth.rational.numbers import Value
from netsynth.readers.spice.calls import Call
from netsynth.readers.spice.circuit import Circuit
from netsynth.readers.spice.scope import Scope, Setting


@dataclass(frozen=True)
class Instance:
    """The top level or the chosen subcircuit, whose names stay as they are; or something that it calls."""

    circuit: Circuit
    everywhere: set[str]  # the global nodes
    scope: Scope
    prefix: str = ""
    pins: dict[str, str] = field(default_factory=dict)  # the caller's node at each
    copies: Value | None = None  # if an X line round it has m=

    def nodes(self, names: Sequence[str]) -> list[str]:
        """The circuit's nodes that these names mean here. LTspice and PSpice make $G_ names global."""
        if self.prefix:
            names = [
                name
                if (key := name.lower()) in self.everywhere or key.startswith("$g_")
                else self.pins.get(key) or self.prefix + name
                for name in names
            ]
        return self.circuit.nodes(names)

    def copies_of(self, name: str, own: Setting | None) -> Value | None:
        """How many of a line's part are in parallel, given its own m=. None if no m= bears on it."""
        if own is None:
            return self.copies
        count = as_positive(own.value(), f"the m= of {excerpt(name)}, the number in parallel,")
        if self.copies is not None and count != 1:
            self.scope.notes.add("m= multiplies the m= of the X line round it, as in LTspice; in ngspice it is lost")
        return count * (self.copies or 1)

    def enter(self, call: Call) -> Instance:
        """The instance that an X line makes."""
        called, name = call.called, self.circuit.claim(self.prefix + call.name)
        if len(call.nodes) != len(called.pins):
            raise InputError(
                f"{excerpt(name)} has {len(call.nodes)} nodes, but {called.name} has {len(called.pins)} pins"
            )
        scope = Scope(self.scope.shared, called, self.scope)
        multiplies = "m" in call.settings and "m" not in called.parameters
        for key, assignment in call.settings.items():
            # ngspice drops a setting that the subcircuit does not declare, or stops if that declares none at all.
            # LTspice and PSpice pass it on, which is the only reading if ngspice would stop or find no value.
            undeclared = key not in called.parameters and key != "m"
            if undeclared and (called.parameters or multiplies) and key in self.scope:
                scope.notes.add(f"subcircuit {called.name} declares no {key}, so {key}= is ignored, as in ngspice")
            else:
                scope.passed[key] = assignment
        if self.copies is not None and "m" in called.parameters:
            raise InputError(f"ngspice passes the m= of an outer X line to the parameter m of {called.name}; rename it")
        copies = self.copies_of(name, Setting("m", scope, scope.notes.place) if multiplies else None)
        return replace(self, scope=scope, prefix=name + ".", pins=self._pins(call), copies=copies)

    def _pins(self, call: Call) -> dict[str, str]:
        pins: dict[str, str] = {}
        for pin, node in zip(call.called.pins, self.nodes(call.nodes), strict=True):
            key = pin.lower()
            if node != (self.nodes([pin])[0] if key in self.everywhere else pins.setdefault(key, node)):
                raise InputError(
                    f"the pin {excerpt(pin)} of {call.called.name} is global or repeated, but meets {node} here"
                )
        return pins
