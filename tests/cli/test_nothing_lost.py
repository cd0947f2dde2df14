"""No output destroys an input, a read-only file or another output."""

import os
from pathlib import Path

import pytest

import netsynth

NETLIST = "netsynth 1 / port a b / damper c1 a x 1 / damper c2 x b 1 / spring k1 a b 3"
PART = ".subckt part 1 2 params: r = 2 / R1 1 3 1 / R2 3 2 {r} / .ends part ; the end of it"
OTHER = ".subckt other 1 2 / C1 1 2 1u / .ends"


def snapshot():
    return {path: path.read_bytes() for path in Path().rglob("*") if os.path.isfile(path)}


@pytest.fixture
def refused(cli):
    def run(command):
        before = snapshot()
        status, out, err = cli(*command.split())
        assert (status, out, err.count("\n"), snapshot()) == (2, "", 1, before), err
        return err

    return run


@pytest.fixture(autouse=True)
def inputs(file):
    netsynth.save(netsynth.load(file("a.netlist", NETLIST)), "b.json")
    file("road.csv", "0,0 / 1,1")
    file("part.lib", PART)
    file("outer.lib", ".include part.lib")
    file("deck.cir", "title / .include outer.lib / V1 a 0 AC 1 / X1 a 0 part")


@pytest.mark.parametrize(
    "command",
    [
        "simulate b.json -o b.json",
        "impedance b.json -o b.json",
        "check b.json -o b.json",
        "check a.netlist --against b.json -o b.json",
        "draw a.netlist --to svg -o a.netlist",
        "design a.netlist --between x b -o a.netlist",
        "simulate a.netlist --wave road.csv -o road.csv",
        "design quarter-car --wave road.csv --ks-range 1e4 2e4 -o road.csv",
        "convert a.netlist --wave road.csv --to netlist -o road.csv",
        "convert a.netlist --to modelica -o a.netlist",
        "convert a.netlist --to spice -o a.netlist",
        "realize a.netlist --to html -o a.netlist",
        "convert deck.cir --electrical -o outer.lib",
        "realize deck.cir -o new.cir -o part.lib",
    ],
)
def test_an_output_over_an_input(command, refused):
    assert "would destroy the input" in refused(command)


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_by_any_path_or_link(link, refused):
    os.mkdir("folder")
    os.symlink(".", "here")
    for name in ("link.json", "link.svg", "link.cir"):
        link("b.json", name)
    for path in ("link.json", "folder/../b.json", "here/here/b.json", Path("b.json").absolute()):
        assert "destroy" in refused(f"simulate b.json -o {path}")
        assert "destroy" in refused(f"simulate {path} -o b.json")
    assert "destroy" in refused("simulate b.json --plot link.svg")
    assert "destroy" in refused("convert b.json -o link.cir")


@pytest.mark.parametrize(
    ("text", "flags", "lost"),
    [
        (f"{PART} / {OTHER}", "--subckt PART", "other subcircuits"),
        (f"{PART} / .SUBCKT both 1 2 / X1 1 2 part / .ENDS", "", "other subcircuits"),
        (f"title / V1 a 0 AC 1 / X1 a 0 part / {PART}", "--subckt part", "circuit around"),
        (f"title / V1 a 0 AC 1 / R1 a 0 1 / {PART}", "", "unused subcircuits"),
        (".subckt tee 1 2 / + 3 / R1 1 2 1 / R2 2 3 1 / .ends", "--port 1 2", "pins beside"),
        ("title / V1 a 0 AC 1 / R1 a 0 1 / .control / ac dec 9 1 9 / .endc", "", "script"),
        ("title / V1 a 0 AC 1 / R1 a 0 1 / .ac dec 9 1 9 / .MEAS ac top max v(a)", "", ".MEAS line"),
        ("title / V1 a 0 5 / R1 a 0 1 / .dc V1 0 5 1", "", ".dc line"),
        ("title / V1 a 0 DC 0 / + SFFM(0 1 1k 1 100) / R1 a 0 1", "", "a wave"),
        (f"{PART} / .model diode D(Is=1n)", "", "device models"),
        (f"* parts / .include part.lib / {OTHER}", "--subckt part", "other subcircuits"),
    ],
)
@pytest.mark.parametrize("command", ["realize", "convert --electrical"])
def test_one_network_over_a_file_that_holds_more(command, text, flags, lost, file, refused):
    file("all.lib", text)
    assert lost in refused(f"{command} all.lib {flags} -o all.lib")


@pytest.mark.parametrize("name", ["system.netlist", "system.json", "system.cir"])
def test_a_realization_over_a_system(name, cli, refused):
    assert cli("convert", "a.netlist", "--mechanical", "--wave", "bump", "--measure", "force(c1)", "-o", name)[0] == 0
    assert "the drive and the outputs" in refused(f"realize {name} -o {name}")


def test_a_network_over_lcapys_sources(file, refused):
    file("rc.sch", "V1 1 0 step 5; down / R1 1 0 2")
    assert "the sources" in refused("convert rc.sch --electrical -o rc.sch")


def test_a_network_over_lcapys_initial_conditions(cli, file, refused):
    file("rc.sch", "C1 1 0 {2 * 2} 5; down / P1 1 0")
    assert "the initial conditions" in refused("convert rc.sch --electrical -o rc.sch")
    file("rc.sch", "C1 1 0 {2 * 2}; down, l=C / P1 1 0")
    assert cli("convert", "rc.sch", "--electrical", "-o", "rc.sch")[0] == 0


def test_one_realization_over_several(cli, file, refused):
    file("all.json", cli("realize", "(s+1)/(s+2)", "--all", "--json")[1].encode())
    assert "other realizations" in refused("convert all.json -o all.json")


@pytest.mark.parametrize("command", ["realize", "convert --electrical"])
@pytest.mark.parametrize("name", ["a.netlist", "b.json", "part.lib", "deck.cir", "whole.cir", "own.cir", "rc.sch"])
def test_rewriting_in_place(command, name, cli, file):
    file("whole.cir", f"title / V1 a 0 AC 1 / X1 a 0 / + part / {PART} / .end")
    file("rc.sch", "P1 1 0 / R1 1 0 2 / C1 1 0 3")
    netsynth.save(netsynth.load("a.netlist"), "own.cir", deck=True)
    text, impedance = Path(name).read_text(), netsynth.load(name).impedance()
    Path(name).write_text(text + "\n\n")
    assert cli(*command.split(), name, "-o", name)[0] == 0
    assert Path(name).read_text() != text + "\n\n"
    assert netsynth.load(name).impedance() == impedance


def test_two_outputs_that_are_one_file(refused, cli):
    os.symlink("new.cir", "link.mo")
    assert "also the output new.cir" in refused("realize s -o new.cir -o link.mo")
    assert "also the output" in refused("realize s -o new.svg --plot ./new.svg")
    assert cli("realize", "s", "--to", "netlist", "-o", os.devnull, "-o", os.devnull)[0] == 0


def test_read_only(refused):
    os.chmod("b.json", 0o444)
    os.mkdir("shelf", 0o555)
    # The function is not positive-real, so status 2 shows that the output was looked at first.
    assert "b.json: it is read-only" in refused("realize 1-s -o b.json")
    assert "its folder is read-only" in refused("realize 1-s -o shelf/new.cir")
    with pytest.raises(netsynth.InputError, match="read-only"):
        netsynth.save(netsynth.load("a.netlist"), "b.json")


@pytest.mark.parametrize(
    "path", ["x" * 300 + ".cir", "a.netlist/x.cir", "loop.cir", "dangling.cir", "nul\0.cir", "folder.cir"]
)
def test_unusable_paths(path, refused):
    os.symlink("loop.cir", "loop.cir")
    os.symlink("nowhere/x.cir", "dangling.cir")
    os.mkdir("folder.cir")
    assert "cannot write" in refused(f"realize 1-s -o {path}")
    assert "cannot read" in refused(f"impedance {path}")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no device that is always full")
def test_a_full_disk_leaves_every_file_as_it_was(refused):
    os.symlink("/dev/full", "full.cir")
    assert "full.cir: No space left" in refused("realize s -o b.json -o full.cir")


def test_a_link_and_a_mode_are_kept(cli):
    os.chmod("b.json", 0o640)
    os.symlink("b.json", "link.json")
    assert cli("realize", "s", "-o", "link.json")[0] == 0
    assert (os.readlink("link.json"), os.stat("b.json").st_mode & 0o777) == ("b.json", 0o640)
    assert len(netsynth.load("b.json").elements) == 1


def test_the_guard_ends_with_its_command(cli):
    assert cli("realize", "s", "-o", "b.json")[0] == 0
    assert len(netsynth.load("b.json").elements) == 1
