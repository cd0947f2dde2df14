"""Every public name has a NumPy-style docstring that is in step with its signature, and every example runs."""

import ast
import doctest
import functools
import importlib
import inspect
import pkgutil
import textwrap

import pytest
from helpers import ROOT
from numpydoc.docscrape import NumpyDocString
from sphinx.pycode import ModuleAnalyzer

import netsynth

ATTRIBUTES = (property, functools.cached_property)
EXAMPLE_FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def parameters(thing):
    if inspect.isclass(thing) and issubclass(thing, BaseException) and not inspect.isfunction(thing.__init__):
        return []  # it takes a message, like any exception
    return [name for name in inspect.signature(thing).parameters if name not in ("self", "cls") and name[0] != "_"]


def raises(function):
    tree = ast.parse(textwrap.dedent(inspect.getsource(function)))
    return any(isinstance(node, ast.Raise) and node.exc for node in ast.walk(tree))


def faults(thing, sections=()):
    """What is wrong with the docstring of a function, class or property, which must have these further sections."""
    # A dataclass or named tuple with no docstring is given its signature as one.
    if not thing.__doc__ or thing.__doc__.startswith(f"{getattr(thing, '__name__', '')}("):
        return ["has no docstring"]
    if isinstance(thing, ATTRIBUTES):
        return []
    doc = NumpyDocString(inspect.cleandoc(thing.__doc__))
    sections = list(sections)
    if not inspect.isclass(thing):
        sections += ["Raises"] * raises(thing)
        if inspect.signature(thing).return_annotation not in (None, "None"):
            sections.append("Yields" if inspect.isgeneratorfunction(thing) else "Returns")
    found = [f"has no {section} section" for section in sections if not doc[section]]
    if doc["Examples"] and not any(">>>" in line for line in doc["Examples"]):
        found.append("has no example that runs")
    listed = [name.strip(" *\\") for entry in doc["Parameters"] for name in entry.name.split(",")]
    if listed != parameters(thing):
        found.append(f"lists the parameters {listed}, but takes {parameters(thing)}")
    for section in ("Parameters", "Returns", "Raises"):
        found += [f"does not describe {e.name or e.type} under {section}" for e in doc[section] if not e.desc]
    return found + [f"gives no type for {entry.name}" for entry in doc["Parameters"] if not entry.type]


def members(cls):
    """The public methods and properties that netsynth gives a class."""
    ours = [base for base in reversed(cls.__mro__) if base.__module__.startswith("netsynth.")]
    found = {name: getattr(member, "__func__", member) for base in ours for name, member in vars(base).items()}
    return {
        name: member
        for name, member in found.items()
        if name[0] != "_" and (inspect.isfunction(member) or isinstance(member, ATTRIBUTES))
    }


def home(name):
    """The module that defines a public name."""
    imports = [n for n in ast.parse((ROOT / "netsynth/__init__.pyi").read_text()).body if isinstance(n, ast.ImportFrom)]
    return next(f"netsynth.{node.module}" for node in imports if name in [alias.name for alias in node.names])


def examples(module):
    tests = doctest.DocTestFinder().find(importlib.import_module(module))
    return [test for test in tests if test.examples]


@pytest.mark.parametrize("name", netsynth.__all__)
def test_docstring(name):
    thing = getattr(netsynth, name)
    if not callable(thing):
        described = ModuleAnalyzer.for_module(home(name)).find_attr_docs()
        assert ("", name) in described, f"{name} needs a docstring on the line after its assignment"
        return
    found = [f"{name} {fault}" for fault in faults(thing, ["Examples"])]
    if inspect.isclass(thing):
        found += [f"{name}.{key} {fault}" for key, member in members(thing).items() for fault in faults(member)]
    assert not found, "\n".join(found)


MODULES = [module.name for module in pkgutil.walk_packages(netsynth.__path__, "netsynth.")]
# Only modules with an example are imported to collect the tests.
EXAMPLES = [
    test
    for module in MODULES
    if ">>>" in importlib.util.find_spec(module).loader.get_source(module)
    for test in examples(module)
]


@pytest.mark.parametrize("test", EXAMPLES, ids=lambda test: test.name.removeprefix("netsynth."))
def test_example(test, file, simulators):
    """Each runs in an empty folder. That of a public name has only what it imports, as a reader who pastes it has."""
    if any(f"{test.name}.".startswith(f"{home(name)}.{name}.") for name in netsynth.__all__):
        test.globs = {}
    assert doctest.DocTestRunner(optionflags=EXAMPLE_FLAGS).run(test).failed == 0


def test_the_faults_are_found():
    def stale(x, y) -> int:
        """Add.

        Parameters
        ----------
        y : int
            The first.
        x
        """
        raise ValueError

    assert faults(lambda: None) == ["has no docstring"]
    assert faults(stale, ["Examples"]) == [
        "has no Examples section",
        "has no Raises section",
        "has no Returns section",
        "lists the parameters ['y', 'x'], but takes ['x', 'y']",
        "does not describe x under Parameters",
        "gives no type for x",
    ]
