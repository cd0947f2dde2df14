"""Random SPICE decks. They draw on few names, so that parameters, functions, models and nodes collide."""

import random

NAMES = ("ka", "kb", "kc", "kd")
LITERALS = ("2", "3", "0.5", "1.5", "0.3", "0.1", "7", "2.5e-1", "1200m", "0.004k", ".8")


class Decks:
    """Each deck is a list of lines, without a title. Its nodes a, b and c all have a path to ground."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.pick = self.random.choice

    def chance(self, share):
        return self.random.random() < share

    def some(self, things):
        return self.random.sample(things, self.random.randint(0, len(things)))

    def formula(self, names, depth=3, functions=("fa", "fb")):
        if depth <= 0 or self.chance(0.2):
            return self.pick(names if names and self.chance(0.6) else LITERALS)
        x, y, z = (self.formula(names, depth - 1, functions) for _ in range(3))
        forms = [f"{x}{self.pick(['+', '-', '*', '/', ' + ', ' * '])}{y}"] * 6 + [
            f"({x})",
            f"(-{x})",
            f"{x}{self.pick('*+-/')}-{self.pick(LITERALS)}",
            f"({x}){self.pick(['**', '^'])}{self.pick('23')}",
            f"{x}*-{self.pick(LITERALS)}**2",
            f"({x}{self.pick(['<', '>', '<=', '>=', '==', '!='])}{y} ? ({z}) : ({x}))",
            f"(2+({x}>{y}{self.pick(['&&', '||'])}!({z}<1)))",
            f"{self.pick(['min', 'max'])}({x},{y})",
            f"{self.pick(['sqrt', 'ln', 'log', 'log10'])}(2+abs({x}))",
            f"{self.pick(['sin', 'cos', 'tanh', 'atan', 'sgn', 'floor', 'ceil', 'int', 'nint'])}({x})",
            f"{self.pick(['pow', 'pwr'])}({x},3)",
            *(f"{name}({x})" for name in functions * 2),
        ]
        return self.pick(forms)

    def positive(self, names, depth=2, **options):
        """From 0.5 to 3.5, which keeps the circuit well conditioned whatever the formula gives."""
        if self.chance(0.25):
            return self.pick(LITERALS)
        opener, closer = self.pick(["{}", "{}", "''"])
        return f"{opener}2+1.5*sin({self.formula(names, depth, **options)}){closer}"

    def settings(self, names):
        """Formulas for some of the parameters. Each reads only those after it, or its own name further out."""
        return [f"{name}={self.positive(NAMES[NAMES.index(name) + 1 :], functions=())}" for name in names]

    def part(self, name, first, second):
        letter, value = name[0], self.positive(NAMES)
        forms = [value] * 3 + [f"{letter}={value}", f"m{letter}", f"m{letter} {value}", f"{value} scale=2"]
        extra = self.pick(["", "", "", " tc1=0.002", " tc1=1m tc2=10u dtemp=5", " tc1=0.003 temp=60"])
        return f"{name} {first} {second} {self.pick(forms)}{extra}"

    def models(self, letters):
        keys = {"R": "r", "C": "cap", "L": "ind"}
        return [
            f".model m{x} {x} ({keys[x]}={{2+sin({self.pick(NAMES)}*(1+2))}}{self.pick(['', ' tc1=0.004'])})"
            for x in letters
        ]

    def call(self, name, first, second, known):
        called, declared = self.pick(known)
        passed = [f"{key}={self.positive(NAMES, 1)}" for key in self.some(declared)]
        return f"{name} {first} {second} {called} {self.pick(['', 'params: ']) * bool(passed)}{' '.join(passed)}"

    def subcircuit(self, name, known, source, nest=True):
        """Its lines, and the parameters that it declares."""
        declared = self.some(NAMES)
        cut = self.random.randint(0, len(declared))
        body = [f".param {setting}" for setting in self.settings(declared[cut:])]
        body += [self.part("R1", "p", "n"), self.part("R2", "n", "q")]
        body += [self.part("C1", "n", self.pick(["q", "g", "0", "GND"])), "R3 g 0 4", *self.models(self.some("RCL"))]
        body += [f".func fa(x) {{x*{self.pick(NAMES)}+1}}"] * self.chance(0.3)
        body += [".global g"] * self.chance(0.1) + [".temp 40"] * self.chance(0.05)
        if self.chance(0.4):
            body += [self.part("L1", "p", "u"), "R4 u q 2", self.part("L2", "n", "w"), "R5 w 0 3", "K1 L1 L2 -0.6"]
        if source and self.chance(0.5):
            body += source("1", "n")
        nested = []
        if nest and self.chance(0.3):
            nested, inner = self.subcircuit(f"in_{name}", known, source, nest=False)
            known = [*known, (f"in_{name}", inner)]
        body += [self.call(f"X{i}", self.pick("pn"), "q", known) for i in range(self.pick([1, 2]) * bool(known))]
        self.random.shuffle(body)
        head = f".subckt {name} p q {self.pick(['', 'params: ']) * bool(cut)}{' '.join(self.settings(declared[:cut]))}"
        return [head, *nested, *body, self.pick([".ends", f".ends {name}"])], declared

    def circuit(self, source=None, levels=3):
        """A deck. `source(name, node)` gives the lines of a source that acts on a node."""
        blocks, known = [], []
        for i in range(self.random.randint(1, levels)):
            lines, declared = self.subcircuit(f"s{i}", known, source)
            blocks.append(lines)
            known = [*known, (f"s{i}", declared)]
        lines = [f"{self.pick(['.param', '.PARAM', '.params'])} {setting}" for setting in self.settings(NAMES)]
        lines += [f".func fa(x) {{{self.formula(['x', 'x', 'kd'], 2, ())}}}", ".func fb(kd) {fa(kd+1)/2}"]
        lines += self.models("RCL") + self.models(self.some("RC"))
        lines += [self.call("X1", "a", "b", known[-1:]), self.call("X2", "B", "c", known), self.part("R1", "c", "0")]
        lines += [self.part("C1", "b", "0"), f"R2 a 0 {self.positive(NAMES, 4)}", "Rg g b 5"]
        lines += [self.pick([".temp 40", ".option temp=70", ".options tnom=10"])] * self.chance(0.4)
        for name, node in [("a", "a"), ("b", "b"), ("c", "c")][: self.random.randint(1, 3)] if source else ():
            lines += source(name, node)
        blocks += [[line] for line in lines]
        self.random.shuffle(blocks)
        return [self.dressed(line) for block in blocks for line in block]

    def dressed(self, line):
        """The line as people type it."""
        head, _, tail = line.partition(" ")
        broken = f"{head}\n* between\n+ {tail}"
        return self.pick([line] * 6 + [line.upper(), f"{line} ; note", f"{line} $ note", f"  {line}", broken])

    def wave(self):
        """What follows the nodes of a source, for a run of 4 s."""
        size, delay = self.positive(NAMES, 1), self.pick(["0", "0.2", "{0.1+0.3}"])

        def cut(*numbers, least=2):
            return self.pick([" ", ", "]).join(numbers[: self.random.randint(least, len(numbers))])

        wave = self.pick(
            [
                size,
                f"DC {size}",
                f"PULSE({cut('-1', size, delay, self.pick(['0', '0.1']), '200m', '0.5', '1.3', '2')})",
                f"dc 7 pulse {cut('0', size, '-0.25', '0.1', '0', '0.4', '1')}",
                f"SIN({cut('0.5', size, self.pick(['0', '0.7']), self.pick([delay, '-0.3']), '0.4', '30')})",
                f"EXP({cut('1', size, delay, '0.3', '1.5', '0.6')})",
                f"PWL(0.3 1 0.8 {size} 1.5 -1 2 1)",
            ]
        )
        return wave + self.pick(["", " AC", f" AC {size}", " ac 2 {-45}"])

    def source(self, name, node):
        if self.chance(0.4):
            ends = self.pick([f"0 {node}", f"{node} 0"])
            return [f"I{name} {ends} {self.wave()}{self.pick(['', '', ' m=2'])}"]
        wave = self.pick([self.wave()] * 5 + ["0", "PWL(0 0 0.4 1 0.9 -1 1.2 1) r=0.4 td=0.25"])
        return [f"V{name} v{name} {self.pick(['0', 'g'])} {wave}", f"Rv{name} v{name} {node} 2"]

    def system(self):
        """A deck with sources, initial values, and both analyses."""
        lines = self.circuit(self.source, levels=2)
        lines += [f"Cs c s 0.5{self.pick(['', ' ic=2', ' IC={ka}'])}", f"Ls s t 0.8{self.pick(['', ' ic=-1'])}"]
        lines += ["Rs s 0 3", "Vm t 0 0", "Vac y 0 AC 1 20", "Rac y c 4"]
        lines += self.some([".ic v(b)=1.5", ".ic V(c)={-kb} v(a)=1", ".nodeset v(s)=0.7"])
        lines += [f".tran 0.02 4 {self.pick(['0', '0.5'])} 0.5m{self.pick(['', ' uic'])}"]
        return [*lines, self.pick([".ac dec 3 0.01 7", ".ac oct 2 0.1 1.6", ".ac lin 5 0.1 2"])]
