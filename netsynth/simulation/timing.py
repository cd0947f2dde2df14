"""The times at which a transient is shown, unless the user names them."""

from __future__ import annotations

import math

import numpy as np

from netsynth.errors import InputError, warn
from netsynth.network.network import Network
from netsynth.rational.function import polynomials, ratio
from netsynth.simulation.experiment import drive_of
from netsynth.simulation.frequency import EXACT_ELEMENTS, transfer_functions
from netsynth.simulation.model import MAX_NODES, model
from netsynth.simulation.nodal import Arrays, Floats
from netsynth.simulation.signals import Signal

_FEWEST, _MOST = 1000, 200_000  # intervals
_PER_PERIOD = 20
_VISIBLE = 1e-3  # of the largest mode


def default_times(system: Network, points: int | None = None) -> Floats:
    """Even times over the system's duration, or else until it settles.

    Without `points` there are 1001, or more if the drive or a visible oscillation needs them.
    """
    signal = Signal.of(drive_of(system).waveform)
    modes = _modes(system)
    end = float(system.duration or _settling_time(signal, modes))
    if len(signal.starts) > 2 and signal.starts[-1] > end:
        warn(f"the drive's samples run to {signal.starts[-1]:g} s, but the duration is {end:g} s; see --duration")
    if points is not None:
        return np.linspace(0, end, points)
    rates = [signal.omega, *(pole.imag for pole in modes or () if pole.imag > -pole.real)]
    needed = max(max(rates) * end / math.tau * _PER_PERIOD, (signal.starts <= end).sum() - 1)
    if needed > _MOST:
        warn(f"{_MOST + 1} points cannot follow the fastest motion over {end:g} s; give --duration or --points")
    return np.linspace(0, end, _FEWEST * math.ceil(min(max(needed, 1), _MOST) / _FEWEST) + 1)


def _modes(system: Network) -> list[complex] | None:
    """The non-zero poles that show in an output's step response, or None if the network is too large to tell."""
    if len(system.elements) > EXACT_ELEMENTS:
        arrays = Arrays.of(system, drive_of(system))
        if arrays.count > MAX_NODES:
            return None
        rates = np.linalg.eigvals(model(system, arrays).a)
        rates = rates[abs(rates) > 1e-12 * abs(rates).max(initial=0)]
        return [complex(rate) for rate in rates[abs(rates) < 30 * abs(rates).min(initial=np.inf)]]
    visible = []
    for h in transfer_functions(system):
        a, d = polynomials(h)
        if poles := [pole for pole in h.poles() if pole]:
            sizes = np.nan_to_num(abs(ratio(a, d.derivative())(poles) / poles), posinf=0)
            repeated = [poles.count(pole) > 1 for pole in poles]
            shown = (sizes >= _VISIBLE * sizes[np.logical_not(repeated)].max(initial=0)) | repeated
            visible += [pole for pole, is_shown in zip(poles, shown, strict=True) if is_shown]
    return visible


def _settling_time(signal: Signal, modes: list[complex] | None) -> float:
    """A round time that shows the drive and the slowest mode."""
    if modes is None:
        raise InputError("give the time to simulate with --duration (times= in Python): the network is large")
    settling = [6 / max(-pole.real, abs(pole) / 20) for pole in modes]
    end = signal.starts[-1] + max([*settling, 5 * math.tau / signal.omega if signal.omega else 0]) or 1.0
    decade = 10.0 ** math.floor(math.log10(end))
    return float(f"{math.ceil(end / decade) * decade:.2g}")
