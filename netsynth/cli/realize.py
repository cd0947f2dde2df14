"""netsynth realize"""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace
from fractions import Fraction
from typing import Any

import netsynth
from netsynth.cli import inputs
from netsynth.cli.console import as_json, progress_bar, say, say_table, tell
from netsynth.cli.outputs import Outputs, Result, checks_data, network_data, verdict
from netsynth.drawing import tables
from netsynth.errors import InputError
from netsynth.network.network import Network
from netsynth.rational.function import rescaled
from netsynth.synthesis.realization import Realization


def run(args: Namespace) -> int:
    outputs = Outputs(args)
    z = inputs.function_or_file(args.function, args)
    quiet = args.json or outputs.stdout
    scaled = args.impedance_scale or args.frequency_scale
    if scaled and not args.electrical:
        raise InputError("a scale applies to the electrical twin; add --electrical")
    if args.explain:
        function = z.impedance() if isinstance(z, Network) else z
        (tell if quiet else say)(netsynth.explain(function, args.denominator, admittance=args.admittance) + "\n")
    options = ("admittance", "tol", "max_elements", "method", "series_parallel", "electrical")
    with progress_bar() as progress:
        keywords: dict[str, Any] = {name: getattr(args, name) for name in options} | {"progress": progress}
        results = (
            netsynth.realize_all(z, args.denominator, **keywords)
            if args.all
            else [netsynth.realize(z, args.denominator, **keywords)]
        )
    given = results[0].target
    results = [_scaled(result, args) for result in results] if scaled else results
    best = results[0]
    if args.output and not isinstance(z, Network):
        best = replace(best, network=replace(best.network, name=args.output[0].stem))
    checks = netsynth.check(best.network, best.target, tol=best.tol) if args.check or outputs.wants("html") else []
    outputs.write(Result(best.network, lambda: netsynth.plot(best, checks), lambda: netsynth.report(best, checks)))
    if args.json:
        keys = ("configuration", "method", "error", "minimal", "why", "structure", "notes")
        found = [{key: getattr(r, key) for key in keys} | network_data(r.network) for r in results]
        print(as_json({"realizations": found} | ({"checks": checks_data(checks)} if checks else {})), end="")
    elif not quiet:
        say(f"Z(s) = {given}")
        for number, result in enumerate(results, 1):
            say(f"\nNetwork {number} of {len(results)}" if args.all else "")
            _say_result(result)
        if checks:
            say()
            say_table(tables.checks(checks))
    return verdict(checks)


def _scaled(result: Realization, args: Namespace) -> Realization:
    """The realization with its network scaled, and its target with it."""
    network = inputs.in_domain(result.network, args, flip=False)
    level, rate = (Fraction(new) / Fraction(old) for new, old in zip(network.scale, result.network.scale, strict=True))
    return replace(result, network=network, target=rescaled(result.target, level, rate))


def _say_result(result: Realization) -> None:
    network = result.network
    facts = [*tables.facts(result), ("Port", " ".join(network.port or ()))]
    if network.scale != (1, 1):
        facts.append(("Scale", "impedance times {:g}, frequency times {:g}".format(*map(float, network.scale))))
    say_table(facts + [("Note", note) for note in result.notes[:1]])
    say()
    say_table(tables.elements(network))
