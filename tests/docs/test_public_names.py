"""Built-in plugins, examples and scaffolds use only what the manual lists."""

import ast
import collections
import importlib
import re
import string
from pathlib import Path

import numpy as np
import pytest

from support import ROOT

PACKAGES = {path.name: path for path in [ROOT / "src" / "heurkit", *(ROOT / "plugins").iterdir()]}
COMPATIBILITY = (ROOT / "docs" / "compatibility.md").read_text("utf-8")
PUBLIC_NAMES = COMPATIBILITY.partition("## Public names")[2].partition("\n## ")[0]
"""The table of names, and a link to each page that describes their members."""
ROUTING = {"heurkit_mtwtsp", "heurkit_routing", "heurkit_routing_io"}
"""These share private names, in the one direction that the import contracts allow."""
AS_A_THIRD_PARTY = [
    *PACKAGES["heurkit_routing"].glob("_constraints/[!_]*.py"),
    *PACKAGES["heurkit_routing"].glob("_rules/[!_]*.py"),
    *(
        PACKAGES["heurkit_routing"] / "_neighborhoods" / f"{name}.py"
        for name in ("ejection", "vehicle_swap", "worst_regret")
    ),
]
NAMED = collections.namedtuple("NAMED", [])


def listed_names():
    rows = re.findall(r"^\| `([\w.]+)` \|(.*)", PUBLIC_NAMES, re.M)
    return {module: set(re.findall(r"`(\w+)`", row)) for module, row in rows}


def promises_in(page):
    text = (ROOT / "docs" / page).read_text("utf-8")
    if page == "attributes.md":  # the other columns hold the keys of file formats
        return " ".join(re.findall(r"^\| (`\w+`)", text, re.M))
    return text


def listed_members():
    """The words in code type, where they are not arguments or indexes."""
    pages = map(promises_in, re.findall(r"\]\(([\w-]+\.md)\)", PUBLIC_NAMES))
    text = re.sub(r"```.*?```", "", "".join([COMPATIBILITY, *pages]), flags=re.S)
    spans = (re.sub(r"\(.*\)|\[.*\]", "", span) for span in re.findall(r"`([^`]+)`", text))
    return {word for span in spans for word in re.findall(r"\w+", span)}


def members_of(trees):
    """The fields and methods of the classes in some modules."""
    found = set()
    for cls in (
        node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef)
    ):
        for node in cls.body:
            targets = getattr(node, "targets", [getattr(node, "target", node)])
            found |= {getattr(one, "id", None) or getattr(one, "name", None) for one in targets}
        stores = (node for node in ast.walk(cls) if isinstance(node, ast.Attribute))
        found |= {node.attr for node in stores if isinstance(node.ctx, ast.Store) and is_self(node)}
    return found - {None}


def is_self(node):
    return getattr(node.value, "id", None) == "self"


def trees_in(folder):
    return [ast.parse(path.read_text("utf-8")) for path in folder.rglob("*.py")]


def offered_members(module, names):
    """All that the public classes of a module have, whether the manual lists it or not."""
    values = (getattr(importlib.import_module(module), name) for name in names)
    bases = {base for value in values if isinstance(value, type) for base in value.__mro__}
    ours = (base for base in bases if base.__module__.startswith("heurkit"))
    return {name for base in ours for name in vars(base) if not name.startswith("__")}


def unlisted(trees, own_packages=()):
    """The names of other packages that `trees` import, read, call or override without a listing.

    Types are not inferred, so a member is known by its name alone.
    """
    public, nodes = listed_names(), [node for tree in trees for node in ast.walk(tree)]
    imported = collections.defaultdict(set)
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            imported[node.module] |= {alias.name for alias in node.names}
        elif isinstance(node, ast.Import):
            imported.update({alias.name: imported[alias.name] for alias in node.names})
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", None) in PACKAGES:
            imported[node.value.id].add(node.attr)
    foreign = {
        module: names
        for module, names in imported.items()
        if module.partition(".")[0] in PACKAGES.keys() - own_packages
    }
    found = {module for module in foreign if module not in public}
    found |= {
        f"{module}.{name}"
        for module in foreign
        for name in foreign[module] - public.get(module, set())
    }

    reachable = {"heurkit"} | foreign.keys() & public.keys()
    reachable |= {"heurkit_permutation"} if ROUTING & reachable else set()
    offered = set().union(*(offered_members(module, public[module]) for module in reachable))
    own = members_of(trees)
    used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    common = {
        name
        for kind in (np, np.ndarray, str, list, dict, set, Path, re.Match, NAMED)
        for name in dir(kind)
    }
    overriding = [
        node
        for node in nodes
        if isinstance(node, ast.ClassDef) and any(is_foreign(base, foreign) for base in node.bases)
    ]
    bases = {ast.unparse(base).rpartition(".")[2] for cls in overriding for base in cls.bases}
    inherited = set().union(*(offered_members(one, public[one] & bases) for one in reachable))
    overridden = inherited & {
        node.name for cls in overriding for node in cls.body if isinstance(node, ast.FunctionDef)
    }
    return sorted(found | ((used - own - common) | overridden) & offered - listed_members())


def is_foreign(base, foreign):
    return any(ast.unparse(base).rpartition(".")[2] in names for names in foreign.values())


@pytest.mark.parametrize("module", sorted({*PACKAGES, "heurkit.testing"} - {"heurkit_routing_io"}))
def test_the_manual_lists_exactly_the_names_of_each_module(module):
    loaded = importlib.import_module(module)
    assert listed_names()[module] == set(loaded.__all__)
    assert all(hasattr(loaded, name) for name in loaded.__all__)


@pytest.mark.parametrize(
    "folder",
    sorted([*(ROOT / "plugins").iterdir(), *(ROOT / "docs" / "examples").iterdir()]),
    ids=lambda path: path.name,
)
def test_a_plugin_uses_only_listed_names(folder):
    assert trees_in(folder)
    assert unlisted(trees_in(folder), ROUTING if folder.name in ROUTING else {folder.name}) == []


@pytest.mark.parametrize("path", AS_A_THIRD_PARTY, ids=lambda path: path.name)
def test_a_model_for_third_parties_uses_only_listed_names(path):
    assert unlisted([ast.parse(path.read_text("utf-8"))]) == []


def test_the_scaffolds_and_the_manual_s_examples_use_only_listed_names():
    templates = (PACKAGES["heurkit"] / "_cli" / "templates").glob("*.py.txt")
    names = {"Class": "Mine", "name": "mine", "module": "mine"}
    sources = [string.Template(path.read_text("utf-8")).substitute(names) for path in templates]
    for page in ("tutorial.md", "readers.md", "interfaces.md", "rules.md", "route-rules.md"):
        sources += re.findall(r"```python\n(.*?)```", promises_in(page), re.S)
    sources.append(
        "".join(re.findall(r"```python\n(.*?)```", promises_in("python-model.md"), re.S))
    )
    assert [name for source in sources for name in unlisted([ast.parse(source)])] == []


@pytest.mark.parametrize(
    ("source", "name"),
    [
        ("import heurkit._search.loop", "heurkit._search.loop"),
        ("from heurkit import Loop", "heurkit.Loop"),
        ("import heurkit\nheurkit.Job", "heurkit.Job"),
        ("from heurkit_mtwtsp import Tour\ntour.usage", "usage"),
        ("from heurkit_mtwtsp import Tour\ntour.keep_draft()", "keep_draft"),
        ("import heurkit\nsolution._kept", "_kept"),
        (
            "from heurkit_permutation import Permutation\nclass A(Permutation):\n def relink(s): 0",
            "relink",
        ),
    ],
)
def test_an_unlisted_name_is_found(source, name):
    assert unlisted([ast.parse(source)]) == [name]
