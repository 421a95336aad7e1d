"""The package keeps its shape: folders own their helpers, and hand on what others need."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "pss_core"
SOURCES = sorted([*PACKAGE.rglob("*.py"), *ROOT.glob("book/_*/*.py")])
# SciPy's hooks for a law are underscored.
CALLS_SCIPYS_HOOKS = PACKAGE / "_support" / "laws.py"


def nodes(path):
    return list(ast.walk(ast.parse(path.read_bytes())))


def private(name):
    return name.startswith("_") and not name.startswith("__") and name != "_support"


def test_the_top_lists_only_public_modules():
    assert [path.name for path in PACKAGE.iterdir() if private(path.name)] == []


def test_no_init_holds_logic():
    for path in PACKAGE.rglob("__init__.py"):
        for statement in ast.parse(path.read_bytes()).body[1:]:
            is_import = isinstance(statement, ast.ImportFrom)
            names = "__all__ = [", "__version__ = '"
            assert is_import or ast.unparse(statement).startswith(names), path


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.relative_to(ROOT).as_posix())
def test_nothing_reaches_into_another_module(path):
    # The fields and methods that the file itself defines.
    own = {node.name for node in nodes(path) if isinstance(node, ast.FunctionDef)}
    own |= {ast.unparse(node.target) for node in nodes(path) if isinstance(node, ast.AnnAssign)}
    for node in nodes(path):
        if isinstance(node, ast.Attribute) and path != CALLS_SCIPYS_HOOKS:
            allowed = node.attr in own or ast.unparse(node.value) == "self"
            assert allowed or not private(node.attr), ast.unparse(node)
        if isinstance(node, ast.ImportFrom) and node.module:
            folders = node.module.split(".")[node.level == 1 :]
            assert not any(map(private, [*folders, *(n.name for n in node.names)])), node.lineno


def test_the_model_does_not_lean_on_the_paper_the_examples_or_the_plots():
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        for node in nodes(path):
            if isinstance(node, ast.ImportFrom) and node.level:
                imported = {node.module, *(n.name for n in node.names)}
                assert not {"examples", "paper", "plots"} & imported, path
