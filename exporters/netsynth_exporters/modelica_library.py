"""The components that a Modelica package is built from: its own, or the Standard Library's."""

from __future__ import annotations

from typing import NamedTuple


class Component(NamedTuple):
    """A class, its parameter and its connectors, with its definition if the package must hold that."""

    name: str
    parameter: str = ""
    connectors: tuple[str, ...] = ()
    definition: str = ""


class Library(NamedTuple):
    """The components of one domain, by kind of element and as "ground", "through" and "across" sources."""

    terminals: tuple[tuple[str, str], tuple[str, str]]  # each one's class and name
    potential: str  # the variable that a connector shares
    flow: str
    base: str  # definitions that the components need
    components: dict[str, Component]


_FLANGES, _PINS = ("flange_a", "flange_b"), ("p", "n")
_TRANSLATIONAL = "Modelica.Mechanics.Translational"
_ANALOG = "Modelica.Electrical.Analog"


def _own(name: str, base: str, connectors: tuple[str, ...], declaration: str, equation: str) -> Component:
    """A component with one parameter or input, and one equation."""
    text = f"model {name}\n  extends {base};\n  {declaration};\nequation\n  {equation};\nend {name};"
    return Component(name, declaration.split()[2].partition("(")[0], connectors, text)


_TWO_FLANGES = """\
connector Flange
  Real s(unit = "m") "Position";
  flow Real f(unit = "N") "Force into the component";
end Flange;

partial model TwoFlanges
  Flange flange_a;
  Flange flange_b;
  Real s_rel(unit = "m", start = 0) "flange_b.s - flange_a.s";
  Real f(unit = "N") "Force at flange_b";
equation
  s_rel = flange_b.s - flange_a.s;
  flange_b.f = f;
  flange_a.f = -f;
end TwoFlanges;"""

_INERTER = """\
model Inerter
  extends TwoFlanges;
  parameter Real b(unit = "kg");
  Real v_rel(unit = "m/s", start = 0);
equation
  v_rel = der(s_rel);
  f = b*der(v_rel);
end Inerter;"""

_MASS = """\
model Mass
  parameter Real m(unit = "kg");
  Flange flange_a;
  Real s(unit = "m", start = 0);
  Real v(unit = "m/s", start = 0);
equation
  s = flange_a.s;
  v = der(s);
  m*der(v) = flange_a.f;
end Mass;"""

_TWO_PINS = """\
connector Pin
  Real v(unit = "V") "Potential";
  flow Real i(unit = "A") "Current into the component";
end Pin;

partial model TwoPins
  Pin p;
  Pin n;
  Real v(unit = "V", start = 0);
  Real i(unit = "A", start = 0);
equation
  v = p.v - n.v;
  i = p.i;
  p.i + n.i = 0;
end TwoPins;"""


def _ground(name: str, connector: str, declared: str, potential: str) -> Component:
    text = f"model {name}\n  {connector} {declared};\nequation\n  {declared}.{potential} = 0;\nend {name};"
    return Component(name, "", (declared,), text)


def _mechanical_sources(base: str) -> dict[str, Component]:
    return {
        "through": _own("ForceSource", base, _FLANGES, 'input Real u(unit = "N")', "f = u"),
        "across": _own("MotionSource", base, _FLANGES, 'input Real u(unit = "m")', "s_rel = -u"),
    }


def _electrical_extras(base: str) -> dict[str, Component]:
    return {
        "through": _own("CurrentSource", base, _PINS, 'input Real u(unit = "A")', "i = -u"),
        "across": _own("VoltageSource", base, _PINS, 'input Real u(unit = "V")', "v = u"),
        "winding": _own("Winding", base, _PINS, 'input Real flux(unit = "Wb", start = 0)', "v = der(flux)"),
    }


MECHANICAL = Library(
    (("Flange", "flange_a"), ("Flange", "flange_b")),
    "s",
    "f",
    _TWO_FLANGES,
    {
        "damper": _own("Damper", "TwoFlanges", _FLANGES, 'parameter Real c(unit = "N.s/m")', "f = c*der(s_rel)"),
        "spring": _own("Spring", "TwoFlanges", _FLANGES, 'parameter Real k(unit = "N/m")', "f = k*s_rel"),
        "inerter": Component("Inerter", "b", _FLANGES, _INERTER),
        "mass": Component("Mass", "m", ("flange_a",), _MASS),
        "ground": _ground("Fixed", "Flange", "flange", "s"),
        **_mechanical_sources("TwoFlanges"),
    },
)

ELECTRICAL = Library(
    (("Pin", "p"), ("Pin", "n")),
    "v",
    "i",
    _TWO_PINS,
    {
        "resistor": _own("Resistor", "TwoPins", _PINS, 'parameter Real R(unit = "Ohm")', "v = R*i"),
        "inductor": _own("Inductor", "TwoPins", _PINS, 'parameter Real L(unit = "H")', "v = L*der(i)"),
        "capacitor": _own("Capacitor", "TwoPins", _PINS, 'parameter Real C(unit = "F")', "i = C*der(v)"),
        "ground": _ground("Ground", "Pin", "p", "v"),
        **_electrical_extras("TwoPins"),
    },
)

MSL_MECHANICAL = MECHANICAL._replace(
    terminals=(
        (f"{_TRANSLATIONAL}.Interfaces.Flange_a", "flange_a"),
        (f"{_TRANSLATIONAL}.Interfaces.Flange_b", "flange_b"),
    ),
    base="",
    components={
        "damper": Component(f"{_TRANSLATIONAL}.Components.Damper", "d", _FLANGES),
        "spring": Component(f"{_TRANSLATIONAL}.Components.Spring", "c", _FLANGES),
        "inerter": _own(
            "Inerter",
            f"{_TRANSLATIONAL}.Interfaces.PartialCompliantWithRelativeStates",
            _FLANGES,
            'parameter Real b(unit = "kg")',
            "f = b*der(v_rel)",
        ),
        "mass": Component(f"{_TRANSLATIONAL}.Components.Mass", "m", ("flange_a",)),
        "ground": Component(f"{_TRANSLATIONAL}.Components.Fixed", "", ("flange",)),
        **_mechanical_sources(f"{_TRANSLATIONAL}.Interfaces.PartialCompliant"),
    },
)

MSL_ELECTRICAL = ELECTRICAL._replace(
    terminals=((f"{_ANALOG}.Interfaces.PositivePin", "p"), (f"{_ANALOG}.Interfaces.NegativePin", "n")),
    base="",
    components={
        "resistor": Component(f"{_ANALOG}.Basic.Resistor", "R", _PINS),
        "inductor": Component(f"{_ANALOG}.Basic.Inductor", "L", _PINS),
        "capacitor": Component(f"{_ANALOG}.Basic.Capacitor", "C", _PINS),
        "ground": Component(f"{_ANALOG}.Basic.Ground", "", ("p",)),
        **_electrical_extras(f"{_ANALOG}.Interfaces.OnePort"),
    },
)
