"""What the benchmarks share: timing, peak memory, and Lcapy as the yardstick."""

import statistics
import subprocess
import sys
import time
import warnings

import netsynth

warnings.simplefilter("ignore", netsynth.NetsynthWarning)


def seconds(run, repeats=1):
    """The median time of a call."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        run()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def process_seconds(*command, repeats=5):
    return seconds(lambda: subprocess.run(command, check=True, capture_output=True), repeats)


def peak_megabytes(code):
    """The peak memory of a fresh Python that runs this code, together with all its worker processes."""
    import psutil

    process, peak = psutil.Popen([sys.executable, "-W", "ignore", "-c", f"import netsynth\n{code}"]), 0
    while process.poll() is None:
        try:
            peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.003)
    if process.returncode:
        raise RuntimeError(f"failed: {code}")
    return peak / 2**20


def lcapy_seconds(network):
    """The time of Lcapy's impedance() on a fresh circuit, with Lcapy already imported."""
    import lcapy

    *parts, port = netsynth.export(network, "lcapy").splitlines()
    circuit = lcapy.Circuit("\n".join(parts))
    return seconds(lambda: circuit.impedance(*port.split()[1:]))


def heading(*columns):
    print("\n| " + " | ".join(columns) + " |\n" + "|---" * len(columns) + "|")


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def compare(label, ours, theirs, target):
    """A row of two times and their ratio."""
    row(
        label,
        *(f"{t:.3g} s" if t >= 0.1 else f"{t * 1e3:.3g} ms" for t in (ours, theirs)),
        f"{theirs / ours:.3g}",
        target,
    )
