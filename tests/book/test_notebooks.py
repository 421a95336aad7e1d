"""What nbval does not check."""

import ast
import re
import sys

import nbformat
import pytest
import yaml
from building import install_advice, refresh, results
from chapters import CHAPTERS, NOTEBOOKS, code_cells, printed, tags
from jupyter_links import dead_links
from nbclient.exceptions import CellExecutionError

INSTALLED_WITH_THE_PACKAGE = {"pss_core", "numpy", "scipy", "matplotlib", "sympy", "pandas"}
SET_UP = "Keep the first code cell's `try` block, as docs/new_chapter.ipynb has it."
each_notebook = pytest.mark.parametrize("name", NOTEBOOKS)


@pytest.mark.parametrize("name", CHAPTERS)
def test_it_is_in_the_table_of_contents(name):
    contents = yaml.safe_load((refresh.BOOK.parent / "_toc.yml").read_bytes())
    listed = [page["file"] for part in contents["parts"] for page in part["chapters"]]
    assert f"book/{name}" in listed, f"Add `- file: book/{name}` to _toc.yml."


@each_notebook
def test_every_cell_ran_once_in_order(name):
    counts = [cell.execution_count for cell in code_cells(name)]
    assert counts == list(range(1, len(counts) + 1)), "Store its outputs with `make refresh`."


@each_notebook
def test_no_output_is_excused_or_untidy(name):
    for cell in code_cells(name):
        assert not re.search(
            r"nbval|raises-exception|skip-exec", cell.source + str(tags(cell)), re.I
        )
        for output in cell.outputs:
            assert output.output_type != "error" and output.get("name") != "stderr", output
            shown = str(output.get("text", "")) + output.get("data", {}).get("text/plain", "")
            assert not re.search(
                r"np\.(float|int|True|False)|/(home|tmp|Users)/| at 0x|Text\(|<Axes", shown
            ), "Format what the cell shows, or end a plot's cell with plt.show()."
            assert not re.search(r"\.\d{10}", shown), "Round this, as it differs between machines."


@each_notebook
def test_every_figure_has_alt_text(name):
    for cell in code_cells(name):
        if any("image/png" in output.get("data", {}) for output in cell.outputs):
            alt = cell.metadata.get("mystnb", {}).get("image", {}).get("alt", "")
            assert len(alt) > 30, (
                f"Describe the plot of cell [{cell.execution_count}] in a sentence or two, "
                "in that cell's metadata, at mystnb.image.alt."
            )


@pytest.mark.parametrize("name", CHAPTERS)
def test_no_other_chapter_records_a_result_under_the_same_name(name):
    own = results.recorded(code_cells(name))
    for other in set(CHAPTERS) - {name}:
        shared = own.keys() & results.recorded(code_cells(other)).keys()
        assert not shared, f"{other} also records {shared}. Choose other names in `record`."


def test_the_papers_four_figures_check_their_data():
    figures = [
        cell for name in CHAPTERS for cell in code_cells(name) if "paper-figure" in tags(cell)
    ]
    assert len(figures) == 4
    assert all("claim(" in cell.source for cell in figures)


@each_notebook
def test_it_imports_only_what_the_package_installs(name):
    allowed = INSTALLED_WITH_THE_PACKAGE | sys.stdlib_module_names | {"IPython"}
    for node in ast.walk(ast.parse("\n".join(cell.source for cell in code_cells(name)))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            module = getattr(node, "module", None) or node.names[0].name
            assert module.split(".")[0] in allowed, f"A reader's pss_core comes without {module}."
    assert "%pip install" in code_cells(name)[0].source, SET_UP


def test_a_chapter_runs_alone_without_its_solutions(tmp_path):
    cells = [cell for cell in NOTEBOOKS[CHAPTERS[0]].cells if "solution" not in tags(cell)]
    copy = nbformat.reads(nbformat.writes(nbformat.v4.new_notebook(cells=cells)), as_version=4)
    refresh.run(copy, tmp_path)
    assert list(map(printed, copy.cells)) == list(map(printed, cells))


def test_without_the_package_a_notebook_says_how_to_install_it(tmp_path):
    source = "import sys; sys.modules['pss_core'] = None\n" + code_cells("index")[0].source
    with pytest.raises(CellExecutionError, match="ModuleNotFoundError.*needs pss_core. Run"):
        refresh.run(nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)]), tmp_path)


@each_notebook
def test_its_install_command_names_this_repository(name):
    source = code_cells(name)[0].source
    assert "git+ADDRESS@BRANCH" in install_advice.advised(source, "ADDRESS", "BRANCH"), SET_UP
    wanted = install_advice.advised(source, *install_advice.repository())
    assert source == wanted, "Run `make refresh`, and commit the notebooks that it changes."


def test_jupyterlab_finds_the_section_that_each_link_names():
    pages = [*refresh.BOOK.glob("*.ipynb"), *refresh.BOOK.glob("reference/*.md")]
    dead = {path.name: links for path in pages if (links := list(dead_links(path)))}
    assert dead == {}, "See 'Links' in docs/chapters.md."


def test_each_numbered_equation_is_in_the_book_and_on_the_map():
    book = "".join(cell.source for name in CHAPTERS for cell in NOTEBOOKS[name].cells)
    the_map = NOTEBOOKS["09_reproduction"].cells[-2].source
    for number in range(1, 26):
        assert book.count(rf"\tag{{{number}}}") == 1, f"Only the paper's equation is ({number})."
        assert f"({number})" in the_map
