import random
import warnings
from fractions import Fraction
from itertools import pairwise

import pytest
from helpers import values

import netsynth
from netsynth import InputError
from netsynth.rational.coerce import as_impedance


@pytest.fixture
def load(file):
    def read(text, port=("1", "0"), **options):
        return netsynth.load(file("circuit.sch", text), port=port, **options)

    return read


def lcapy_impedance(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import lcapy

        # Lcapy would short the source that marks the port.
        lines = [line for line in text.split(" / ") if not line.startswith("V1")]
        return as_impedance(lcapy.Circuit("\n".join([*lines, ""])).impedance(1, 0)).function


@pytest.mark.parametrize(
    "text",
    [
        "P1 1 0; down / W 1 2; right / R1 2 3 3.3M; right / L1 3 0_1 {2*3} / C1 2 0_1 4k / W 0 0_1 / ; draw_nodes=none",
        "P1 1 0 / r1 (1, 2) 3 / k1 2 0 5 / m1 2 0 7 / m2 1 2 2 / C1 1 0 11",
        "V1 1 0 step 3 / R? 1 2 2 / R? 2 0 3 / C 2 0 {1/3}",
        "P 1 0 / R1 1 2 2 / V2 2 3 dc 5 / I1 3 0 2 / R1 1 2 9 / L 3 0 0.25",
        # namespaces, and pins
        "Left.R1 1 2 2 / Out.R1 2 0 3 / R.C1 2 0 5 / a.b.L1 1 0 7 / Left.W 2 3 / R2 3 0 1",
        "R1 1 .a 2 / R2 R1.a .a 3 / Left.C1 .a R2.a 4 / W Left.C1.a 0",
        # options
        "R1 1 2 2 / R2 2 0 3 / C1 1 0 2 / W 2 0; right, nosim / D1 1 0; nosim=false",
        "R1 1 0 2 / R2 1 0 2; l={a,nosim} / R3 1 0 3; l=nosim",
        # lines
        "R1 1 0 2 / W1 1 2 / W1 1 3 / R2 2 0 2 / R3 3 0 6",
        "R1 1 0 2 / .title two / ... R2 1 0 2",
        'R1 1 2 Value=3 / C1 2 0 value={1 + 2} / L1 1 0 "2 * 3"',
    ],
)
def test_against_lcapy_itself(text, load):
    assert load(text).impedance() == lcapy_impedance(text)


@pytest.mark.parametrize(
    "value", ["2^3", "2*3^2", "1+2^4", "2^3^2", "2**3**2", "100+2*-3**2", "2**-1", "7%4", "log(4,2)", "Max(1,2)", "1k"]
)
def test_values_follow_python(value, load):
    text = f"R1 1 0 {{{value}}}"
    assert load(text).impedance() == lcapy_impedance(text)


def test_a_part_that_is_only_drawn(load):
    """Lcapy leaves it out of its matrices, but 1.26 then fails in another step, so it cannot be the reference."""
    assert values(load("R1 1 0 2 / R2 1 0 3; down, nosim / C1 1 0;nosim")) == {"R1": 2}


def test_a_caret_is_no_power(load):
    with pytest.warns(netsynth.NetsynthWarning, match="exclusive or, as in Lcapy, and gives 1"):
        load("R1 1 0 {2^3}")


@pytest.mark.parametrize("seed", range(3))
def test_random_netlists(seed, load):
    rng = random.Random(seed)
    nodes = ["1", "2", "a.3", "0_1", "0"]
    pairs = [*pairwise(nodes), *(rng.sample(nodes, 2) for _ in range(2))]
    lines = [
        f"{rng.choice(['', 'Left.', 'V.W.'])}{rng.choice('RLC')}{n} {first} {second} "
        + rng.choice(["{}", "{{{}/7}}", "Value={}", "{{9^{}}}"]).format(rng.randint(1, 8))
        + rng.choice(["", "; right=2", ";down, l={nosim}"])
        for n, (first, second) in enumerate(pairs)
    ]
    text = " / ".join([*lines, f"W {' '.join(rng.sample(nodes, 2))}; nosim"])
    assert load(text).impedance() == lcapy_impedance(text)


def test_includes(load, file):
    file("inner.sch", "C1 1 2 3")
    file("stage.sch", "R1 1 2 2 / L1 2 0 5 / .include inner as i")
    text = ".include stage.sch as a / W 1 a.1 / W a.0 0 / W a.2 i.a.1 / W i.a.2 0"
    assert load(text).impedance() == lcapy_impedance(text)
    file("bad.sch", "R1 1 0 1 / D1 1 0")
    for line, message in (
        (".include bad as b", r"bad\.sch, line 2"),
        (".include gone as b", "not found"),
        (".include stage.sch", "FILE as NAME"),
        (".include circuit.sch as again", "limit of 50 levels"),
    ):
        with pytest.raises(InputError, match=message):
            load(line)


def test_a_port_with_tied_nodes(load):
    assert load("R1 1 2 2 / R2 3 4 2", port=("1+3", "2+4")).impedance() == netsynth.RationalFunction([1])


@pytest.mark.parametrize("marker", ["P 2 0", "P1 2 0; nosim", "V1 2 0 step 3", "In.I1 2 0 / V2 1 0; nosim"])
def test_what_marks_the_port(marker, load):
    assert load(f"R1 1 2 2 / R2 1 0 3 / {marker}", port=None).port == ("2", "0")


def test_mechanical_parts(load):
    network = load("r1 1 2 3 / k1 2 0 5 / m1 2 0 7 / m2 1 2 2 / C1 1 0 11")
    assert [e.kind for e in network.elements] == ["damper", "spring", "mass", "inerter", "inerter"]


def test_a_fifth_field_is_an_initial_condition(load):
    with pytest.warns(netsynth.NetsynthWarning, match="initial condition"):
        assert values(load("C1 1 0 3 9 / R1 1 0 3.3M")) == {"C1": 3, "R1": 3_300_000}


def test_symbols(load):
    text = "R1 1 2 / C1 2 0 {2 * Cx}"
    assert values(load(text, values={"R1": "1/3", "Cx": 4})) == {"R1": Fraction(1, 3), "C1": 8}
    with pytest.raises(InputError, match=r"line 2: .*--set Cx=VALUE"):
        load(text, values={"R1": 1})
    assert values(load("Left.R1 1 0", values={"R1": 2})) == {"Left.R1": 2}
    with pytest.raises(InputError, match="no symbol 'typo'"):
        load(text, values={"R1": 1, "Cx": 1, "typo": 1})


@pytest.mark.parametrize(
    "line",
    [
        "RV1 1 2 3",
        "CPE1 1 2 3",
        "D1 1 2",
        "G1 1 2 3 4 5",
        "R2 1 2 1meg",
        "R2 1 2 -1",
        "R2 1 2 {s}",
        "R2 1 2 {2.5^2}",
        "R2 1 2 1,5",
        "R2 1 2 3 IC=0",
        "Left.D1 1 2",
        "R2 1 2 {9**9**9**9}",
    ],
)
def test_refusals(line, load):
    with pytest.raises(InputError, match=r"circuit\.sch, line 2"):
        load(f"R1 1 0 1 / {line}")


def test_a_file_that_could_be_either_is_not_guessed(file):
    path = file("circuit.txt", "R1 1 0 1M / R2 1 0 1M")
    with pytest.raises(InputError, match="--from"):
        netsynth.load(path)
    assert len(netsynth.load(path, format="lcapy").elements) == 2
