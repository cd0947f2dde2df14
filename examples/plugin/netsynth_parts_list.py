"""An example exporter: a parts list, one element a line."""

from netsynth import Exporter, Network


def write(network: Network) -> str:
    return "".join(f"{e.name}: {e.kind} of {float(e.value):g} {e.unit}\n" for e in network.elements)


exporter = Exporter(write, "a parts list", (".parts",))
