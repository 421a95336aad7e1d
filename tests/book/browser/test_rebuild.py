"""A second build does little, and never shows or passes what a first one would not."""

from building import refresh
from small_book import SmallBook

ALL = ["one", "two"]


def test_an_edit_runs_only_the_notebook_whose_code_changed(tmp_path):
    book = SmallBook(tmp_path)
    assert book.build() == (True, ALL)

    book.write("two", "# Renamed\n\n## A part", "2 + 2", tags=["hide-input"])
    assert book.build() == (True, [])
    assert "tag_hide-input" in book.page("two") and "Renamed" in book.page("one")

    book.write("two", "# Renamed\n\n## A part", "6 * 7007")
    assert book.build() == (True, ["two"])
    assert "42042" in book.page("two")


def test_a_change_to_the_package_or_to_what_is_installed_runs_everything(tmp_path):
    book = SmallBook(tmp_path)
    book.write("one", "# One", "from pss_core import plots; plots.INK")
    assert book.build() == (True, ALL)

    colors = book.root / "pss_core" / "_support" / "colors.py"
    colors.write_bytes(colors.read_bytes().replace(b"#22262b", b"#123456"))
    assert book.build() == (True, ALL)
    assert "#123456" in book.page("one")

    (book.root / "other-1.dist-info").mkdir()
    (book.root / "other-1.dist-info" / "METADATA").write_text("Name: other\nVersion: 1\n")
    assert book.build() == (True, ALL)


def test_a_claim_that_fails_or_a_result_that_drifts_fails_the_build(tmp_path):
    book = SmallBook(tmp_path)
    code = "from pss_core import notebook, plots\nnotebook.record(ink=plots.INK)\n"
    code += "notebook.claim(plots.INK < plots.GREY, 'The ink is darker than the grey.')"
    book.write("one", "# One", code)
    refresh.refresh(book.root / "book" / "one.ipynb")
    assert book.build()[0] and "#22262b" not in book.page("one")

    colors = book.root / "pss_core" / "_support" / "colors.py"
    colors.write_bytes(colors.read_bytes().replace(b"#22262b", b"#999999"))
    assert not book.build()[0]
    assert "no longer holds: The ink is darker than the grey." in book.printed
    assert "ink is now #999999, where the notebook has #22262b" in book.printed


def test_a_fault_fails_every_build_until_it_is_mended(tmp_path):
    book = SmallBook(tmp_path)
    assert book.build() == (True, ALL)

    book.write("two", "# Two", "2 + 2")  # breaks the link on the other page
    assert book.build() == (False, [])

    book.write("two", "# Two\n\n## A part", "import warnings; warnings.warn('look')")
    assert book.build() == (False, ["two"])
    assert book.build() == (False, [])

    book.write("two", "# Two\n\n## A part", "1 / 0")
    assert book.build() == book.build() == (False, ["two"])

    book.write("two", "# Two\n\n## A part", "2 + 2")
    assert book.build()[0]
