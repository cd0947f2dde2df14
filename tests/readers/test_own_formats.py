"""Our netlist and JSON, CSV samples, and what holds for every format that we read."""

from contextlib import suppress
from fractions import Fraction

import pytest
from helpers import ROOT, net, values
from hypothesis import given, settings
from hypothesis import strategies as st

import netsynth
from netsynth import Bump, Coupling, Drive, Element, InputError, Network, Output, Samples, Sine, Step

STRUT = "netsynth 1\n# a comment\nport a b\ndamper  c1 a x 1668\nspring  k1 x b 1/16\ninerter b1 a b 1.513e1\n"
EXPECTED = net("c1 a x 1668, k1 x b 1/16, b1 a b 15.13")

floats = st.floats(1e-30, 1e30)
numbers = floats | st.fractions(Fraction(1, 10**9), 10**9) | st.integers(1, 10**30)
any_names = st.text(min_size=1, max_size=5)


@st.composite
def networks(draw, kinds, nodes=any_names, numbers=numbers, name=lambda kind: any_names):
    pool = st.sampled_from(draw(st.lists(nodes, min_size=2, max_size=4, unique=True)))
    port = draw(st.lists(pool, min_size=2, max_size=2, unique=True))
    elements = {}
    for kind in draw(st.lists(st.sampled_from(kinds), min_size=1, max_size=5)):
        ends = draw(st.lists(pool, min_size=2, max_size=2)) if elements else port
        kind = kind if elements else kinds[0]
        e = Element(draw(name(kind)), kind, ends[:1] if kind == "mass" else ends, draw(numbers))
        elements.setdefault(e.name, e)
    return Network(list(elements.values()), port)


@st.composite
def systems(draw):
    network = draw(networks(("damper", "spring", "inerter", "mass")))
    waves = [st.builds(shape, numbers, numbers) for shape in (Step, Sine, Bump)]
    wave = draw(st.one_of(*waves, st.builds(Samples, st.just((0, 0.1)), st.tuples(numbers, numbers))))
    outputs = [Output("stroke", network.elements[0].name), Output("velocity", *network.port)]
    system = Network(
        network.elements,
        network.port,
        drive=Drive("force", network.port, wave),
        outputs=outputs,
        duration=draw(numbers),
    )
    return netsynth.convert(system, impedance_scale=draw(st.sampled_from([1, 1e3]))) if draw(st.booleans()) else system


def reloaded(network, ending):
    netsynth.save(network, "x" + ending)
    return netsynth.load("x" + ending)


@pytest.mark.parametrize("ending", [".netlist", ".json"])
@given(system=systems())
def test_write_then_read_is_the_identity(system, ending, file):
    back = reloaded(system, ending)
    assert back == system
    assert [type(e.value) for e in back.elements] == [type(e.value) for e in system.elements]


def _legal(letters):
    return lambda kind: st.integers(1, 99).map(lambda n: f"{letters[kind]}{n}")


_RLC = {"resistor": "R", "inductor": "L", "capacitor": "C"}
_NODES = st.sampled_from(["a", "b", "n_1", "7", "out"])


@given(network=networks(tuple(_RLC), _NODES, floats | st.decimals("0.001", 999, places=9).map(Fraction), _legal(_RLC)))
def test_spice_write_then_read_is_the_identity(network, file):
    assert reloaded(network, ".cir") == network


@given(
    network=networks(tuple(_RLC), _NODES | st.just("0"), name=_legal(_RLC))
    | networks(
        ("damper", "spring", "inerter", "mass"),
        _NODES,
        name=_legal({"damper": "r", "spring": "k", "inerter": "C", "mass": "m"}),
    )
)
def test_lcapy_write_then_read_is_the_identity(network, file):
    assert reloaded(network, ".sch") == network


@pytest.mark.parametrize("ending", [".netlist", ".json", ".cir", ".sch"])
def test_couplings_and_doubles_survive(ending, file):
    elements = [Element("L1", "inductor", ("a", "b"), 0.0123456789012), Element("L2", "inductor", ("b", "x"), 3)]
    elements.append(Element("C1", "capacitor", ("a", "x"), 9.87654321098e-9))
    network = Network(elements, ("a", "b"), couplings=[Coupling("K1", ("L1", "L2"), "-0.5")])
    assert reloaded(network, ending) == network


@pytest.mark.parametrize("name", ["version1.netlist", "version1.json"])
def test_frozen_version_1_opens_whole(name):
    elements = net("R1 a x 1668, L2 y 0 15.13", None).elements
    assert netsynth.load(ROOT / "tests/frozen" / name) == Network(
        [
            elements[0],
            Element("L1", "inductor", ("x", "far end"), Fraction(1, 16)),
            elements[1],
            Element("C1", "capacitor", ("y", "0"), 0.1, was_mass=True),
        ],
        ("a", "far end"),
        couplings=[Coupling("K1", ("L1", "L2"), Fraction(1, 2))],
        scale=(10**6, Fraction(1, 3)),
        drive=Drive("current", ("a", "far end"), Samples((0, 0.5), (0, Fraction(-1, 3)))),
        outputs=[Output("voltage", "a", "far end"), Output("current", "L2")],
        duration=2.5,
    )


def test_frozen_version_1_mechanical_opens_whole():
    assert netsynth.load(ROOT / "tests/frozen/version1_mechanical.netlist") == net(
        "m body 250, k body road 25000, c body x 1500, b x road 15.13",
        None,
        drive=Drive("displacement", ("road", "0"), Bump("0.05", "0.2", "0.1")),
        outputs=[Output("acceleration", "body"), Output("stroke", "k")],
    )


@pytest.mark.parametrize(
    "saved",
    [
        STRUT.encode("utf-8-sig"),
        STRUT.encode("utf-16"),
        STRUT.encode("utf-16-le"),
        STRUT.encode("utf-16-be"),
        STRUT.replace("\n", "\r\n").encode(),
        STRUT.replace("\n", "\r").replace(" ", "\t").encode(),
        STRUT.replace("netsynth", "# é\n\nNetSynth")
        .replace("port", "PORT")
        .replace("damper", "Damper")
        .encode("latin-1"),
    ],
)
def test_the_netlist_as_people_save_it(saved, file):
    loaded = netsynth.load(file("strut.txt", saved))
    assert (loaded, loaded.name) == (EXPECTED, "strut")
    assert isinstance(values(loaded)["b1"], Fraction)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("netsynth 1 / damper c1 a b 1,5", "line 2: '1,5' has a decimal comma"),
        ("netsynth 1 / damper c1 a b -1", "line 2: .*must be positive"),
        ("netsynth 1 / damper c1 a b", "line 2: expected 'damper NAME NODE NODE VALUE'"),
        ("netsynth 1 / mass m a b 1", "line 2: expected 'mass NAME NODE VALUE'"),
        ("netsynth 1 / dampr c1 a b 1", "line 2: 'dampr' is not a keyword"),
        ("netsynth 1 / damper c a b 1 / spring c a b 1", "line 3: .*already used on line 2"),
        ("netsynth 1 / damper c a b 1e999999", "line 2: .*limit"),
        ("netsynth 1 / port a z / damper c a b 1", "line 2: the port names the node 'z'"),
        ("netsynth 1 / damper c a b 1 / output force k", "line 3: there is no element 'k'"),
        ("netsynth 3 / damper c a b 1", "line 1: .*version '3'"),
        ("port a b", "line 1: .*begins with"),
        ("", "empty"),
    ],
)
def test_netlist_errors(text, message, file):
    with pytest.raises(InputError, match=f"bad.netlist.*{message}"):
        netsynth.load(file("bad.netlist", text))


def test_json_that_was_edited(file):
    text = netsynth.export(EXPECTED, "json")
    with pytest.raises(InputError, match=r"elements\[0\].*disagree"):
        netsynth.load(file("x.json", text.replace("1668.0", "1700")))
    with pytest.raises(InputError, match="line 2, column"):
        netsynth.load(file("x.json", text.replace('"netsynth"', "netsynth")))
    with pytest.raises(InputError, match="too deeply"):
        netsynth.load(file("x.json", "[" * 100_000))


_TEXTS = {
    ".netlist": (ROOT / "tests/frozen/version1.netlist").read_text(),
    ".json": (ROOT / "tests/frozen/version1.json").read_text(),
    ".cir": (ROOT / "examples/loudspeaker.cir").read_text(),
    ".lib": ".func f(x) {x>1 ? sqrt(x) : 2**x}\n.model m r (tc1=0)\n"
    ".subckt s a b params: p=2\nL1 a c {f(p)} Rser=1 m=2\n"
    "L2 c b 1u\nK1 L1 L2 .5\nR1 a b m 4k7\nV1 c d 0\n+ ac 1\nX1 d b t q='p*2'\n.ends\n"
    ".subckt t 1 2 q=1\nC1 1 2 {q}\n.ends\n",
    ".sch": "P1 1 0; down\nW 1 2; right\nR1 2 3 {3 * 2}\nL1 3 0 1m 0\nL2 3 4 2\nK1 L1 L2 0.5\nC 4 0 1M\nV1 4 5 dc 1\n",
}
_SCRAPS = [
    *"\n \t=,;(){}[]'\"+-*/^.#$0\\é",
    "1e999",
    "-1",
    "null",
    "[]",
    ".ends",
    ".subckt",
    "\nX9 a b s\n",
    ".include",
    "",
]


@pytest.mark.parametrize("ending", _TEXTS)
@settings(max_examples=300)
@given(edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 8), st.sampled_from(_SCRAPS)), max_size=4))
def test_mangled_text_gives_our_error_or_a_result(ending, edits, file):
    text = _TEXTS[ending]
    for place, length, scrap in edits:
        start = int(place * len(text))
        text = text[:start] + scrap + text[start + length :]
    with suppress(*([InputError] if edits else [])):
        assert netsynth.load(file("x" + ending, text.encode())).impedance().degree >= 0


@pytest.mark.parametrize("value", ["2e150", "5e-151"])
def test_a_stored_value_just_past_the_limit_opens(value, file):
    stored = (
        f"netsynth 1 / port a b / damper c1 a b {value} / drive force a b step amplitude={value} / duration {value}"
    )
    network = netsynth.load(file("edge.netlist", stored))
    assert network.elements[0].value == network.drive.waveform.amplitude == network.duration == Fraction(value)
    assert reloaded(network, ".json") == network
