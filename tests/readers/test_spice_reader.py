"""What SPICE lines mean, which of them get a warning, and which are refused."""

import math
from fractions import Fraction

import pytest
from helpers import values

import netsynth
from netsynth import InputError, NetsynthWarning


@pytest.fixture
def load(file):
    return lambda text, **options: netsynth.load(file("deck.cir", text), **options)


@pytest.mark.parametrize(
    ("text", "port", "ohms"),
    [
        (
            "t / .subckt leg p q ohms=3 / R1 p q {ohms} / .ends / "
            "Xa top mid leg ohms=8 / Xb mid 0 leg params: ohms = 5",
            ("top", "0"),
            13,
        ),
        (".title my load / R1 /sig GND 680 / .end", ("/sig", "0"), 680),
        ("Resistor test 1 2 / R1 /sig GND 680 / .end", ("/sig", "0"), 680),
        ("t / R1 a 0 3.3M", ("a", "0"), Fraction(33, 10**4)),
        ("t / r1 A 0 1Meg ; note / R2 a Gnd 1megohm $ note / .END / R3 a 0 1", ("a", "gnd"), 500_000),
        ("t / R1 $N_0001 0 / * between / + 2.5kOhm", ("$N_0001", "0"), 2500),
        ("t / V1 a 0 AC 1 Cpar=0 / V2 b 0 DC 5Vdc AC 0Vac / R1 a b 1e+3 $comment", None, 1000),
        ("t / .param x=2 / .func f(u) {u*x} / .subckt s p q x=5 / R1 p q {f(1)} / .ends / X1 a 0 s", ("a", "0"), 5),
        ("t / R1 a 0 1000mil", ("a", "0"), Fraction(254, 10**4)),
        ("t / R1 a 0 4 / .control / R2 a 0 4 / run / .endc", ("a", "0"), 4),
        ("t / X1 a 0 1.5-k / .subckt 1.5-K p+ p- / R1 p+ p- 7 / .endss other", ("a", "0"), 7),
        (".subckt s a b Re=1 / X1 a b inner Re={Re*2} / .ends / .subckt inner a b Re=9 / R1 a b 'Re' / .ends", None, 2),
        ("t / R1 a 0 {pi*b} / .param b = 2 * c pi=3, c=5", ("a", "0"), 30),
        ("t / .param x=1 / .subckt s a b / .param x=4 / R1 a b {x} / .ends / X1 a m s / R2 m 0 {x}", ("a", "0"), 5),
        ("t / .func half(x) {x/2} / R1 a 0 {half(max(3, 2**3)) + (1 > 2 ? 1/0 : sqrt(9/4))}", ("a", "0"), 5.5),
        ("t / .subckt s a b / R1 a b 12 m=2 / .ends / X1 a 0 s m=3", ("a", "0"), 2),
        ("t / .global g / .subckt s a / R1 a g 1 / R2 a gnd 3 / .ends / X1 a s / R3 g 0 2", ("a", "0"), 1.5),
        (".subckt o a b / .subckt i a b / R1 a b 2 / .ends / X1 a x i / X2 x b i / .ends", None, 4),
        ("t / R1 a 0 r=6 tc=0.01,0.001 / R2 (a, 0) rm 6 / .model rm r (tc1=1)", ("a", "0"), 3),
        (".SUBCKT part 1 2 / R1 1 2 rmod 10 / .MODEL rmod RES (R=2 TC1=0.1) / .ENDS", None, 20),
        ("t / V1 in 0 AC 1 / Vb x 0 DC 5 / Vs in y 0 / R1 y x 3 / I1 y 0 1m", None, 3),
        ("t / I1 0 a AC 1 / R1 a b 0 / L1 b c 0 / C1 c 0 0 / R2 c 0 8", None, 8),
        ("t / R1 a 0 {if(0.3,2,3) + if(0.6,10,1/0)}", ("a", "0"), 13),
        ("t / .param x=3 / R1 a 0 {if(x<1 | x>2 & x<4, 5, 7) + if(0.3|0, 10, 0)}", ("a", "0"), 5),
        ("t / .param x=3 / R1 a 0 {100+2*-x} $ note", ("a", "0"), 94),
        ("t / R1 a b 1 / I1 b 0 R=10", ("a", "0"), 11),
        ("t / R1 a 0 rm 5 / .MODEL rm RES (R=2 DEV 5% LOT/GAUSS=1% TC1=0.01)", ("a", "0"), 10),
        ("t / R1 a 0 4 / .ALIASES / R_R1 R1(1=a 2=0 ) / _ _(a=a) / .ENDALIASES", ("a", "0"), 4),
        ("t / .subckt s p q / R1 p q {r} / .ends / X1 a 0 s r=7", ("a", "0"), 7),
    ],
)
def test_resistances(text, port, ohms, load):
    assert load(text, port=port).impedance() == Fraction(ohms)


def test_multipliers_are_folded_in(load):
    network = load("t / R1 a 0 90 m=3 / C1 a 0 2n m=5", port=("a", "0"))
    assert values(network) == {"R1": 30, "C1": Fraction(1, 10**8)}
    assert "m=" not in netsynth.export(network, "spice")


def test_parasitics(load):
    s = netsynth.RationalFunction([1, 0])
    coil = load("t / L1 a 0 2 Rser=3 Rpar=5 Cpar=7 m=2 Ipk=1", port=("a", "0"))
    assert 1 / coil.impedance() == 2 * (1 / (2 * s + 3) + Fraction(1, 5) + 7 * s)
    capacitor = load('t / C1 a 0 2 Rser=3 Lser=5 RLshunt=7 Cpar=11 V=50 mfg="A Co"', port=("a", "0"))
    assert 1 / capacitor.impedance() == 1 / (1 / (2 * s) + 3 + 1 / (1 / (5 * s) + Fraction(1, 7))) + 11 * s


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("t / R1 a 0 4k7", "line 2: 4k7 is read as 4700"),
        ("t / R1 a 0 {2^3}", "exclusive or"),
        ("t / C1 a 0 1F", "femto"),
        ("t / R1 a 0 1k ac=4k", "ac= resistance"),
        ("* x.asc / L1 a 0 1m", "1 milliohm"),
        ("t / X1 a 0 s rr=2 / .subckt s a b r=1 / R1 a b {r} / .ends", "line 2: .*no parameter rr"),
        ("t / R1 a 0 {100+2*-3**2}", "line 2: .*sign after '\\*' belongs to the base"),
        ("t / .param x={100+(-3)**3} / R1 a 0 {x}", "line 2: .*drops the sign"),
        ("t / R1 a 0 {if(0.3,2,3)}", "line 2: 0.3 counts as false"),
        ("t / R1 a 0 {floor(0.3/0.1)}", "line 2: round-off decides"),
        ("t / .param r=5 / .subckt s p q r=1 w=1 / R1 p q {w} / .ends / X1 a 0 s w={r*2}", "line 6: .*the caller's"),
        ("t / .subckt s p q / R1 p q 12 m=2 / .ends / X1 a 0 s m=3", "line 3: .*in ngspice it is lost"),
        ("t / .param x=2 * 3 y=4 / R1 a 0 {x}", "line 2: .*add braces"),
        ("t / C1 a 0 2\u03bc", "line 2: .*Greek"),
        ("t / L1 a 0 2 m=2 / L2 b 0 3 / K1 L1 L2 0.5", "line 4: .*mutual inductance too"),
        ("t / R1 a 0 10O", "line 2: 10O is read as 10"),
        ("t / R1 a 0 1 / .end / R2 a 0 1", "line 4: what follows .end"),
        (".temp 50 / R1 a 0 1", "line 1: .*title"),
        ("t / R1 a 0 1 / .control / option rshunt=1k / .endc", "line 4: 'option rshunt=1k' is passed over"),
        ("t / R1 a 0 1 / .control / pre_set ngbehavior=ps / .endc", "line 4: .*passed over"),
        ("t / R1 a 0 1 / .control / tran 1u 1m uic / .endc", "line 4: .*passed over"),
        ("t / R1 a 0 1 / *#alter R1 20", "line 3: 'alter R1 20' is passed over"),
        ("t / R1 a 0 1 / .end / *# altermod rm r=2", "line 4: .*passed over"),
        ("Rload a 0 1 ; load / R2 a 0 1", "is the title"),
        ("t / R1 a 0 1 / .control / alter R1 20 / .endc", "line 4: 'alter R1 20' is passed over"),
        ("t / R1 a 0 1 / .lib standard.dio", "not found"),
    ],
)
def test_notes(text, note, load):
    with pytest.warns(NetsynthWarning, match=note):
        load(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t / R1 a 0 1 / D1 a 0 dm", "line 3: 'D1' is a diode"),
        ("t / R1 a 0 -5", "line 2: 'R1' has the negative value"),
        ("t / R1 a 0 5 l=2u", "line 2: .*attribute 'l'"),
        ("t / C1 a 0 Q=x*2", "line 2: 'C1' gives its charge as a formula"),
        ("t / L1 a 0 Flux=1m*tanh(x)", "line 2: 'L1' gives its flux as a formula"),
        ("t / .temp 0 50 / R1 a 0 5 tc1=0.1", "line 2: .*not one number"),
        ("t / R1 a 0 hot 5 / .model hot res (tc1=0.1 t_abs=80)", "line 2: PSpice applies T_ABS"),
        ("t / C1 a 0 cm 5 / .model cm cap (vc1=0.1)", "line 2: .*attribute 'vc1'"),
        ("t / .param x=3 / R1 a 0 {100+2*-x+1}", "line 3: ngspice misreads the minus sign"),
        ("t / R1 a 0 {1 ? 0 ? 5 : 6 : 3}", r"line 2: ngspice misreads a \?:"),
        ("t / R1 a 0 {max(1,5,3)}", "line 2: .*first and the last"),
        ("t / R1 a 0 {10mil}", "line 2: .*25.4u"),
        ("t / R1 a 0 2e150", "line 2: .*1e150"),
        (
            "t / .subckt i p x=1 y=2 / R1 p 0 {x} / .ends / X1 a i / X2 a o / "
            ".subckt o p / .subckt i p y=3 x=4 / R1 p 0 {x} / .ends / X1 p i / .ends",
            "line 8: .*namesake at deck.cir, line 2",
        ),
        ("t / R1 a 0 1 / I1 a 0 1 load", "line 3: .*not an independent source"),
        ("t / R1 a 0 1 / I1 a 0 tbl=(0,0,1,1)", "line 3: .*not an independent source"),
        ("t / R1 a 0 1 / V1 a 0 {2*v(b)}", "line 3: .*not an independent source"),
        ("t / R1 a 0 1 / V1 a 0 1 Rpar=5", "line 3: .*attribute 'rpar'"),
        ("t / R1 a 0 1 / .aliases / R_R1 R1(1=a 2=0)", "line 3: .*no .endaliases"),
        ("t / C1 a 0 10u/16V", "line 2: .*remove any rating"),
        ("t / R1 a 0 1k-0603", "line 2: .*remove any rating"),
        ("t / .option rseries=1 / L1 a 0 1", "line 2: .*not supported"),
        (".if (1) / .param r=1 / .endif / .subckt s a b / R1 a b {r} / .ends", "line 1: .*not supported"),
        ("t / I1 0 a AC 1 / L1 a 0 0 / R1 a 0 5", "shorted"),
        ("t / R1 a 0 1,5", "line 2: .*decimal comma"),
        ("t / R1 a 0 {x}", "line 2: .*--set x=VALUE"),
        ("t / .param a={b} b={a} / R1 a 0 {a}", "line 2: .*depends on itself"),
        ("t / .func f(x) {f(x)} / R1 a 0 {f(1)}", "without end"),
        ("t / R1 a 0 {v(a)}", "line 2: the function 'v'"),
        ("t / R1 a 0 {9**9**9}", "line 2: .*parentheses"),
        ("t / R1 a 0 {__import__('os')}", "line 2: the function"),
        ("t / R1 a 0 1 / r1 a 0 2", "line 3: .*used twice"),
        ("t / X1 a 0 nowhere", "line 2: subcircuit 'nowhere' is not defined"),
        ("t / X1 a s / .subckt s a b / R1 a b 1 / .ends", "line 2: .*1 nodes, but s has 2 pins"),
        (".subckt s a b / X1 a b s / .ends", "line 2: .*calls itself"),
        (".subckt s a b / R1 a b 1", "line 1: .*no .ends"),
        ("t / R1 a 0 1 / .include gone.inc", "line 3: .*was not found"),
        ("t / R1 a 0 1 / .if (1) / R2 a 0 1 / .endif", "line 3: .*not supported"),
        ("t / R1 a 0 1 / L1 a 0 1 / K1 L1 R1 0.5", "line 4: .*not an inductor"),
        (".subckt one a b / R1 a b 1 / .ends / .subckt two a b / R1 a b 2 / .ends", "--subckt: one, two"),
        (".subckt s a b / R1 a b 1 / C1 a 0 1 / .ends", "--port: a b.*a 0.*b 0"),
    ],
)
def test_refusals_name_their_place(text, message, load):
    with pytest.raises(InputError, match=f"deck.cir.*{message}"):
        load(text)


@pytest.mark.parametrize("micro", ["µ", "μ"])
@pytest.mark.parametrize(("saved", "opened"), [("utf-8", c) for c in ("cp1252", "cp1251", "cp437", "gbk", "mac_roman")])
@pytest.mark.parametrize("line", ["C1 a 0 22{}F", "C1 a 0 {{22{}}}", ".param c=22{} / C1 a 0 {{c}}"])
def test_a_garbled_micro_sign_is_no_number(micro, saved, opened, line, load):
    with pytest.raises(InputError, match="line 2: "):
        load("t / " + line.format(micro.encode(saved).decode(opened)))


@pytest.mark.parametrize(
    "value", ["22\ufffdF", "22?F", "22æ", "5_", "1e", "1ek", "1O0", "2²", "1k%", "１０", "1.5.2", "5A"]
)
def test_stray_characters_make_no_number(value, load):
    with pytest.raises(InputError, match="line 2: "):
        load(f"t / C1 a 0 {value}")


def test_coefficients_of_zero_leave_a_part_linear(load):
    network = load("t / C1 a 0 cm 5 / L1 a 0 lm 3 / .model cm cap(c=1 VC1=0 vc2=0) / .model lm ind(L=1 IL1=0)")
    assert values(network) == {"C1": 5, "L1": 3}


def test_functions_that_blow_up_are_refused_within_one_formula(load):
    functions = [f".func f{i}(x) {{f{i + 1}(x)+f{i + 1}(x+1)}}" for i in range(30)]
    with pytest.raises(InputError, match=r"line 2: .*5000 times in a formula"):
        load(" / ".join(["t", "R1 a 0 {f0(1)}", *functions, ".func f30(x) {x}"]))


def test_only_the_chosen_subcircuit_matters(load):
    text = ".subckt bad a b / D1 a b dm / R1 a b {oops / .ends / .subckt good a b r=2 / R1 a b {r} / .ends"
    assert load(text, subckt="GOOD").impedance() == 2
    assert load(text, subckt="good", values={"R": "3k"}).impedance() == 3000
    with pytest.raises(InputError, match="nothing reads a parameter 'q'"):
        load(text, subckt="good", values={"q": 1})


def test_a_setting_that_would_change_nothing_is_refused(load):
    with pytest.raises(InputError, match="nothing reads"):
        load("t / V1 a 0 AC 1 / X1 a 0 leg / .subckt leg p q r=2 / R1 p q {r} / .ends", values={"r": 7})


def test_irrational_values(load):
    assert values(load("t / L1 a 0 {1/(2*pi*sqrt(2))}"))["L1"] == pytest.approx(1 / (math.tau * math.sqrt(2)))
