"""The manual as a site, built by `make docs`.

The pages are plain Markdown with nothing in them for Sphinx. What the site needs is added here as they are read: a
table of contents under the README, and the docstrings under the tables of api.md.
"""

import inspect
import re
import shutil
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.pycode import ModuleAnalyzer

import netsynth

ROOT = Path(__file__).parent.parent

project = "netsynth"
release = netsynth.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc"]

# The source is the whole checkout, so that links between the README and docs/ are the same here as there.
root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/*.md"]
exclude_patterns = [".*", "build"]

myst_heading_anchors = 4
smartquotes = False  # it would turn --flag into a dash
default_role = "literal"  # backticks mean code in a docstring, as they do in Markdown
autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_typehints = "none"  # the docstrings give the types, in users' words
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"netsynth {release}"
html_show_copyright = False
html_copy_source = False


def contents(readme: str) -> str:
    """Every page: in the order of the README's table of them, and then any that it lacks."""
    listed = re.findall(r"^\| \[[^]]*\]\(([^)#]+\.md)\)", readme, re.M)
    pages = sorted(path.relative_to(ROOT).as_posix() for pattern in include_patterns[1:] for path in ROOT.glob(pattern))
    return "\n```{toctree}\n:hidden:\n\n" + "\n".join(dict.fromkeys(listed + pages)) + "\n```\n"


def directive(name: str) -> str:
    """The request for one public name's docstring."""
    thing = getattr(netsynth, name)
    if not callable(thing):
        # A constant's docstring is only in the source of its own module, where autodoc would not look.
        home = re.search(rf"from (\S+) import {name} ", (ROOT / "netsynth/__init__.pyi").read_text())[1]
        lines = ModuleAnalyzer.for_module(f"netsynth{home}").find_attr_docs().get(("", name), [])
        return "\n   ".join([f".. py:data:: netsynth.{name}", "", *lines])
    if not inspect.isclass(thing):
        return f".. autofunction:: netsynth.{name}"
    if issubclass(thing, BaseException):
        return f".. autoexception:: netsynth.{name}"
    # A record's fields are described as its parameters.
    fields = ", ".join(getattr(thing, "_fields", ()))
    return f".. autoclass:: netsynth.{name}\n   :members:\n" + f"   :exclude-members: {fields}\n" * bool(fields)


def reference(page: str) -> str:
    """api.md with each public name as a link, and after each section the docstrings of the names that it brings in."""
    name_in_code = re.compile(rf"(?<!\[)`({'|'.join(netsynth.__all__)})`")
    described: set[str] = set()
    sections = []
    for section in re.split(r"^(?=## )", page, flags=re.M):
        # In a table a name is brought in by the first column. The others have members, which may be spelt alike.
        parts = re.split(r"((?<= )\|.*)", section) if sections else ["", section]
        names = [name for name in dict.fromkeys(name_in_code.findall("".join(parts[::2]))) if name not in described]
        parts[::2] = (name_in_code.sub(r"{py:obj}`~netsynth.\1`", part) for part in parts[::2])
        described.update(names)
        docstrings = "".join(f"\n```{{eval-rst}}\n{directive(name)}\n```\n\n" for name in names)
        sections.append("".join(parts) + docstrings)
    if missing := set(netsynth.__all__) - described:
        raise LookupError(f"docs/api.md does not bring in {', '.join(sorted(missing))}")
    return "".join(sections)


def _complete(app: Sphinx, page: str, source: list[str]) -> None:
    if page == root_doc:
        source[0] += contents(source[0])
    elif page == "docs/api":
        source[0] = reference(source[0])


def _add_index(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app: Sphinx) -> None:
    """Sphinx calls this."""
    app.connect("source-read", _complete)
    app.connect("build-finished", _add_index)
