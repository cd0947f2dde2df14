"""The default times of a transient."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import net

import netsynth
from netsynth import Drive, Output, Pulse, Step

TWO_SCALES = "R1 a b 1, C1 a b 1e-6, R2 b 0 1, C2 b 0 1"


def worst_between_samples(system, moments):
    """How far straight lines between the default samples stray from the response, over its range."""
    shown = netsynth.simulate(system)
    truth = netsynth.simulate(system, moments).y[0]
    return abs(np.interp(moments, shown.time, shown.y[0]) - truth).max() / np.ptp(shown.y[0])


@pytest.mark.parametrize(("delay", "padding"), [(0, 0), (0.37, 0), (0, 40), (0.37, 700)])
def test_time_constants_six_decades_apart_both_show(delay, padding):
    text = TWO_SCALES + "".join(f", Rp{i} b p{i} 1e9, Cp{i} p{i} 0 1e-9" for i in range(padding))
    system = net(text, None, drive=Drive("current", ("a", "0"), Step(1, delay)), duration=8 if padding else None)
    assert worst_between_samples(system, delay + np.geomspace(1e-7, 5, 30)) < 3e-3


def test_fast_ringing_is_followed_while_it_lasts():
    system = net("R1 a b 30, C1 a b 1e-6, L1 a b 1e-6, R2 b 0 1, C2 b 0 1", ("a", "0"))
    assert worst_between_samples(system, np.linspace(1e-7, 3e-4, 500)) < 2e-2
    assert len(netsynth.simulate(system).time) < 5000


def test_a_pulse_far_shorter_than_the_run_shows():
    drive = Drive("current", ("a", "0"), Pulse(0, 1, 0.3003, 1e-7, 1e-7, 1e-6))
    assert netsynth.simulate(net("R1 a 0 2", None, drive=drive, duration=1)).y.max() == pytest.approx(2)


def test_the_times_stay_even_where_nothing_fast_shows():
    slow = replace(net(TWO_SCALES, ("a", "0")), outputs=[Output("voltage", "b")])
    np.testing.assert_array_equal(netsynth.simulate(slow).time, np.linspace(0, 6, 1001))


def test_a_system_has_its_own_times():
    system = net(TWO_SCALES, ("a", "0"), duration="0.7", time_step="0.1", first_time="0.25")
    assert netsynth.simulate(system).time == pytest.approx([0.25, 0.35, 0.45, 0.55, 0.65, 0.7])
    assert netsynth.simulate(replace(system, first_time=0)).time == pytest.approx(np.arange(8) / 10)
    with pytest.warns(netsynth.NetsynthWarning, match="fewer are chosen"):
        assert len(netsynth.simulate(replace(system, time_step=1e-9)).time) == 1001
