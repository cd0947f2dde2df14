"""The exit status is true, and there is no traceback, whatever becomes of stdout and stderr."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import netsynth
from netsynth.cli.outputs import verdict

NETSYNTH = f"{shlex.quote(sys.executable)} -m netsynth"
needs_full_device = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no device that is always full")


def shell(command, stdout=subprocess.PIPE, before=""):
    done = subprocess.run(f"{before} {NETSYNTH} {command}", shell=True, stdout=stdout, stderr=subprocess.PIPE)
    return done.returncode, done.stdout, done.stderr.decode()


@pytest.fixture(autouse=True)
def netlist(file):
    return file("a.netlist", "netsynth 1 / port a b / damper Dämpfer_Ω a b 2")


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


def test_a_closed_pipe_does_not_hide_a_disagreement(closed_pipe, simulators):
    # Unbuffered, the very first line fails, long before the verdict.
    status, _, err = shell("check a.netlist --against 3 --tool ngspice", closed_pipe, "PYTHONUNBUFFERED=1")
    assert (status, err.count("\n"), err.startswith("checks that disagree: netsynth target")) == (1, 1, True)


@pytest.mark.parametrize("command", ["--help", "convert a.netlist", "realize s -o b.cir 2>&1"])
def test_a_closed_pipe_is_no_error(command, closed_pipe):
    assert shell(command, closed_pipe) == (0, None, "")


@pytest.mark.parametrize("redirection", [">&-", pytest.param(">/dev/full", marks=needs_full_device)])
@pytest.mark.parametrize("command", ["--version", "convert a.netlist"])
def test_lost_output_is_one_line(command, redirection):
    status, _, err = shell(f"{command} {redirection}")
    assert (status, err.count("\n"), "cannot write to stdout" in err) == (2, 1, True)


def test_a_command_that_prints_nothing_needs_no_streams():
    assert shell("convert a.netlist -o b.netlist >&- 2>&- <&-")[0] == 0
    assert not netsynth.load("b.netlist").mechanical


@pytest.mark.parametrize("redirection", ["2>&-", pytest.param("2>/dev/full", marks=needs_full_device)])
def test_messages_that_go_nowhere_change_nothing(redirection):
    assert shell(f"realize 1-s {redirection}") == (1, b"", "")
    assert shell(f"convert a.netlist -o b.netlist {redirection}") == (0, b"", "")


def test_a_file_that_cannot_be_finished_is_left_as_it_was(netlist):
    before = netlist.read_bytes()
    status, _, err = shell("convert a.netlist -o a.netlist", before="ulimit -f 0;")
    assert (status, "cannot write a.netlist" in err, "Traceback" in err) == (2, True, False)
    assert (netlist.read_bytes(), os.listdir()) == (before, ["a.netlist"])


def test_stdout_as_a_file(netlist):
    before = netlist.read_bytes()
    assert (shell("impedance a.netlist >> a.netlist")[0], netlist.read_bytes()) == (2, before)
    Path("log").write_text("earlier\n")
    assert shell("convert a.netlist --to netlist -o /dev/stdout >> log")[0] == 0
    assert Path("log").read_text().startswith("earlier\nnetsynth 1\n")


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_printed_netlist_is_utf8(encoding, file):
    _, out, _ = shell("convert a.netlist --mechanical", before=f"PYTHONIOENCODING={encoding}")
    assert "Dämpfer_Ω".encode() in out
    assert netsynth.load(file("b.netlist", out)) == netsynth.load("a.netlist")


def test_only_a_pass_confirms():
    own, unsure = netsynth.Check("netsynth", "target", "passed"), netsynth.Check("gnucap", "sweep", "inconclusive", 0.1)
    assert (verdict([]), verdict([own, unsure])) == (0, 0)
    for checks, witnesses in (([unsure], None), ([own, unsure], ["gnucap"])):
        with pytest.raises(netsynth.ToolMissingError, match="nothing is confirmed"):
            verdict(checks, witnesses)


def test_a_check_that_confirms_nothing(cli, file):
    file("long.netlist", "netsynth 1 / port 0 200 / " + " / ".join(f"damper c{i} {i} {i + 1} 1" for i in range(200)))
    status, out, _ = cli("check", "long.netlist", "--tool", "lcapy")
    assert (status, "not run" in out) == (2, True)
