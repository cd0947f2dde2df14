import warnings
from fractions import Fraction

import pytest
from helpers import values

import netsynth
from netsynth import InputError
from netsynth.rational.coerce import as_impedance


@pytest.fixture
def load(file):
    return lambda text, **options: netsynth.load(file("circuit.sch", text), **options)


@pytest.mark.parametrize(
    "text",
    [
        "P1 1 0; down / W 1 2; right / R1 2 3 3.3M; right / L1 3 0_1 {2*3} / C1 2 0_1 4k / W 0 0_1 / ; draw_nodes=none",
        "P1 1 0 / r1 (1, 2) 3 / k1 2 0 5 / m1 2 0 7 / m2 1 2 2 / C1 1 0 11",
        "V1 1 0 step 3 / R? 1 2 2 / R? 2 0 3 / C 2 0 {1/3}",
        "P 1 0 / R1 1 2 2 / V2 2 3 dc 5 / I1 3 0 2 / R1 1 2 9 / L 3 0 0.25",
    ],
)
def test_against_lcapy_itself(text, load):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import lcapy

        lines = [line for line in text.split(" / ") if not line.startswith("V1")]
        theirs = lcapy.Circuit("\n".join(lines)).impedance(1, 0)
    assert load(text).impedance() == as_impedance(theirs).function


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
    with pytest.raises(InputError, match="no symbol 'typo'"):
        load(text, values={"R1": 1, "Cx": 1, "typo": 1})


@pytest.mark.parametrize(
    "line", ["RV1 1 2 3", "CPE1 1 2 3", "D1 1 2", "G1 1 2 3 4 5", "R2 1 2 1meg", "R2 1 2 -1", "R2 1 2 {s}"]
)
def test_refusals(line, load):
    with pytest.raises(InputError, match=r"circuit\.sch, line 2"):
        load(f"R1 1 0 1 / {line}")


def test_a_file_that_could_be_either_is_not_guessed(file):
    path = file("circuit.txt", "R1 1 0 1M / R2 1 0 1M")
    with pytest.raises(InputError, match="--from"):
        netsynth.load(path)
    assert len(netsynth.load(path, format="lcapy").elements) == 2
