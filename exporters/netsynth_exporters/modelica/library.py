"""The components that a Modelica package is built from: its own, or the Standard Library's."""

from __future__ import annotations

from textwrap import indent
from typing import NamedTuple

from netsynth_exporters.modelica.diagram import Pose, connector_placement


class Component(NamedTuple):
    """A class, its parameter and its connectors. If the package must define it, also what it declares and equates."""

    name: str
    parameter: str = ""
    connectors: tuple[str, ...] = ()
    declarations: tuple[str, ...] = ()
    equations: tuple[str, ...] = ()
    pose: Pose = Pose()

    def definition(self, icon: str) -> str:
        """The text of the class."""
        equations = [*self.equations, *[f"annotation({icon})"] * bool(icon)]
        first, second = (
            indent("".join(f"{line};\n" for line in lines), "  ") for lines in (self.declarations, equations)
        )
        return f"model {self.name}\n{first}equation\n{second}end {self.name};"


class Library(NamedTuple):
    """The components of one domain, by kind of element and as "ground", "through" and "across" sources."""

    terminals: dict[str, str]  # the class of each of a two-terminal model's connectors
    potential: str  # the variable that a connector shares
    flow: str
    colour: str
    base: str  # definitions that the components need
    components: dict[str, Component]


_FLANGES, _PINS = ("flange_a", "flange_b"), ("p", "n")
_TRANSLATIONAL = "Modelica.Mechanics.Translational"
_ANALOG = "Modelica.Electrical.Analog"
_GREEN, _BLUE = "{0, 127, 0}", "{0, 0, 255}"
_LEFT, _RIGHT = connector_placement(-0.5), connector_placement(0.5)
_FIXED, _GROUND = Pose(0, -1j), Pose(0.5j, -1j)


def _own(name: str, base: str, connectors: tuple[str, ...], equation: str, *declarations: str) -> Component:
    """A component with one equation, whose first declaration is its parameter or input."""
    parameter = declarations[0].split()[2].partition("(")[0]
    return Component(name, parameter, connectors, (f"extends {base}", *declarations), (equation,))


def _square(colour: str) -> str:
    square = f"Rectangle(extent = {{{{-100, -100}}, {{100, 100}}}}, lineColor = {colour}, fillColor = {colour}"
    square += ", fillPattern = FillPattern.Solid)"
    return f"annotation(\n    Icon(graphics = {{{square}}}),\n    Diagram(graphics = {{{square}}}))"


_TWO_FLANGES = f"""\
connector Flange
  Real s(unit = "m") "Position";
  flow Real f(unit = "N") "Force into the component";
  {_square(_GREEN)};
end Flange;

partial model TwoFlanges
  Flange flange_a {_LEFT};
  Flange flange_b {_RIGHT};
  Real s_rel(unit = "m", start = 0) "flange_b.s - flange_a.s";
  Real f(unit = "N") "Force at flange_b";
equation
  s_rel = flange_b.s - flange_a.s;
  flange_b.f = f;
  flange_a.f = -f;
end TwoFlanges;"""

_TWO_PINS = f"""\
connector Pin
  Real v(unit = "V") "Potential";
  flow Real i(unit = "A") "Current into the component";
  {_square(_BLUE)};
end Pin;

partial model TwoPins
  Pin p {_LEFT};
  Pin n {_RIGHT};
  Real v(unit = "V", start = 0);
  Real i(unit = "A", start = 0);
equation
  v = p.v - n.v;
  i = p.i;
  p.i + n.i = 0;
end TwoPins;"""

_INERTANCE, _SPEED = 'parameter Real b(unit = "kg")', '(unit = "m/s", start = 0)'
_INERTER = Component(
    "Inerter",
    "b",
    _FLANGES,
    ("extends TwoFlanges", _INERTANCE, f"Real v_rel{_SPEED}"),
    ("v_rel = der(s_rel)", "f = b*der(v_rel)"),
)
_MASS = Component(
    "Mass",
    "m",
    ("flange_a",),
    ('parameter Real m(unit = "kg")', f"Flange flange_a {_LEFT}", 'Real s(unit = "m", start = 0)', f"Real v{_SPEED}"),
    ("s = flange_a.s", "v = der(s)", "m*der(v) = flange_a.f"),
)
_SPRING = _own(
    "Spring",
    "TwoFlanges",
    _FLANGES,
    "f = k*(s_rel - s_rel0)",
    'parameter Real k(unit = "N/m")',
    'parameter Real s_rel0(unit = "m") = 0 "Where it has no force"',
)


def _ground(name: str, connector: str, declared: str, potential: str, pose: Pose) -> Component:
    declaration = f"{connector} {declared} {connector_placement(pose.first)}"
    return Component(name, "", (declared,), (declaration,), (f"{declared}.{potential} = 0",), pose)


def _mechanical_sources(base: str) -> dict[str, Component]:
    return {
        "through": _own("ForceSource", base, _FLANGES, "f = u", 'input Real u(unit = "N")'),
        "across": _own("MotionSource", base, _FLANGES, "s_rel = -u", 'input Real u(unit = "m")'),
    }


def _electrical_extras(base: str) -> dict[str, Component]:
    return {
        "through": _own("CurrentSource", base, _PINS, "i = -u", 'input Real u(unit = "A")'),
        "across": _own("VoltageSource", base, _PINS, "v = u", 'input Real u(unit = "V")'),
        "winding": Component(
            "Winding",
            "u",
            _PINS,
            (f"extends {base}", 'input Real u(unit = "Wb") "What the currents make"', 'Real flux(unit = "Wb")'),
            ("flux = u", "v = der(flux)"),
        ),
        "tied": _own("TiedWinding", base, _PINS, "v = u", 'input Real u(unit = "V") "Set by perfect coupling"'),
    }


MECHANICAL = Library(
    dict.fromkeys(_FLANGES, "Flange"),
    "s",
    "f",
    _GREEN,
    _TWO_FLANGES,
    {
        "damper": _own("Damper", "TwoFlanges", _FLANGES, "f = c*der(s_rel)", 'parameter Real c(unit = "N.s/m")'),
        "spring": _SPRING,
        "inerter": _INERTER,
        "mass": _MASS,
        "ground": _ground("Fixed", "Flange", "flange", "s", _FIXED),
        **_mechanical_sources("TwoFlanges"),
    },
)

ELECTRICAL = Library(
    dict.fromkeys(_PINS, "Pin"),
    "v",
    "i",
    _BLUE,
    _TWO_PINS,
    {
        "resistor": _own("Resistor", "TwoPins", _PINS, "v = R*i", 'parameter Real R(unit = "Ohm")'),
        "inductor": _own("Inductor", "TwoPins", _PINS, "v = L*der(i)", 'parameter Real L(unit = "H")'),
        "capacitor": _own("Capacitor", "TwoPins", _PINS, "i = C*der(v)", 'parameter Real C(unit = "F")'),
        "ground": _ground("Ground", "Pin", "p", "v", _GROUND),
        **_electrical_extras("TwoPins"),
    },
)

_COMPLIANT = f"{_TRANSLATIONAL}.Interfaces.PartialCompliant"
MSL_MECHANICAL = MECHANICAL._replace(
    terminals={
        "flange_a": f"{_TRANSLATIONAL}.Interfaces.Flange_a",
        "flange_b": f"{_TRANSLATIONAL}.Interfaces.Flange_b",
    },
    base="",
    components={
        "damper": Component(f"{_TRANSLATIONAL}.Components.Damper", "d", _FLANGES),
        "spring": Component(f"{_TRANSLATIONAL}.Components.Spring", "c", _FLANGES),
        "inerter": _own("Inerter", f"{_COMPLIANT}WithRelativeStates", _FLANGES, "f = b*der(v_rel)", _INERTANCE),
        "mass": Component(f"{_TRANSLATIONAL}.Components.Mass", "m", ("flange_a",)),
        "ground": Component(f"{_TRANSLATIONAL}.Components.Fixed", "", ("flange",), pose=_FIXED),
        **_mechanical_sources(_COMPLIANT),
    },
)

MSL_ELECTRICAL = ELECTRICAL._replace(
    terminals={"p": f"{_ANALOG}.Interfaces.PositivePin", "n": f"{_ANALOG}.Interfaces.NegativePin"},
    base="",
    components={
        "resistor": Component(f"{_ANALOG}.Basic.Resistor", "R", _PINS),
        "inductor": Component(f"{_ANALOG}.Basic.Inductor", "L", _PINS),
        "capacitor": Component(f"{_ANALOG}.Basic.Capacitor", "C", _PINS),
        "ground": Component(f"{_ANALOG}.Basic.Ground", "", ("p",), pose=_GROUND),
        **_electrical_extras(f"{_ANALOG}.Interfaces.OnePort"),
    },
)
