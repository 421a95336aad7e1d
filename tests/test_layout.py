"""The package keeps its shape: folders own their helpers, and hand on what others need."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "pss_core"
TOOLS = ["histories", "fitting", "planning"]
SOURCES = sorted([*PACKAGE.rglob("*.py"), *ROOT.glob("book/_*/**/*.py")])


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
        if isinstance(node, ast.Attribute):
            allowed = node.attr in own or ast.unparse(node.value) == "self"
            assert allowed or not private(node.attr), ast.unparse(node)
        if isinstance(node, ast.ImportFrom) and node.module:
            # A folder's files are for itself and for the rooms inside it.
            inside = node.level and path.parents[node.level - 1] != PACKAGE
            folders = node.module.split(".")
            if node.level == 1 or inside:
                folders = folders[1:]
            assert not any(map(private, [*folders, *(n.name for n in node.names)])), node.lineno


def test_the_model_does_not_lean_on_the_paper_the_examples_or_the_plots():
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        for node in nodes(path):
            if isinstance(node, ast.ImportFrom) and node.level:
                imported = {node.module, *(n.name for n in node.names)}
                assert not {"examples", "paper", "plots"} & imported, path


def imported_by(path):
    """Return the package's files that a file imports from."""
    for node in nodes(path):
        if isinstance(node, ast.Import):
            assert not any(name.name.startswith("pss_core") for name in node.names), path
        elif isinstance(node, ast.ImportFrom):
            assert node.level or not node.module.startswith("pss_core"), path
            if node.level:
                base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                for name in node.names:
                    yield file_of(base / name.name) or file_of(base)


def file_of(module):
    """Return the file that holds a module or opens a folder, or None if there is neither."""
    for file in (module.with_suffix(".py"), module / "__init__.py"):
        if file.is_file():
            return file
    return None


def part(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


# These only gather public names, from both the model and the tools.
FRONT_DOORS = {PACKAGE / "__init__.py", PACKAGE / "plots" / "__init__.py"}
IMPORTS = {path: set(imported_by(path)) for path in PACKAGE.rglob("*.py")}


def layer(path):
    """Return 0 for a file of the model, and from 1 upward for the tools in their order."""
    return TOOLS.index(part(path)) + 1 if part(path) in TOOLS else 0


def test_the_model_never_imports_the_tools_and_a_tool_only_those_before_it():
    for path in IMPORTS.keys() - FRONT_DOORS:
        upward = [other for other in IMPORTS[path] if layer(other) > layer(path)]
        assert not upward, path


def test_no_file_reaches_the_tools_through_a_front_door():
    for path, others in IMPORTS.items():
        assert not others & FRONT_DOORS, path


def test_importing_the_package_does_not_load_matplotlib():
    script = "import sys, pss_core; assert 'matplotlib' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_no_two_files_import_each_other_however_indirectly():
    graphlib.TopologicalSorter(IMPORTS).prepare()


def test_no_step_of_the_reader_imports_a_later_one():
    steps = [PACKAGE / "histories" / room for room in ("files", "columns", "checks")]
    for place, step in enumerate(steps):
        used = {other.parent for path in step.glob("*.py") for other in IMPORTS[path]}
        assert used and not used & set(steps[place + 1 :])


def test_the_builds_helpers_import_none_of_the_lecturers_tools():
    for path in ROOT.glob("book/_tools/building/**/*.py"):
        imports = [node for node in nodes(path) if isinstance(node, ast.Import | ast.ImportFrom)]
        assert not [node for node in imports if "lecturer" in ast.unparse(node)], path
