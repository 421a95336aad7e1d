"""Build a page with the book's settings, with and without a repository's address."""

import sys

import nbformat
import pytest
import yaml
from small_book import ROOT, SmallBook


@pytest.mark.parametrize("address", ["", "https://github.com/owner/name"])
def test_the_address_alone_turns_the_buttons_on(tmp_path, monkeypatch, address):
    book = SmallBook(tmp_path)
    config = yaml.safe_load((ROOT / "_config.yml").read_bytes())
    config["repository"] = {"url": address, "branch": "main"}
    (book.root / "_config.yml").write_text(yaml.safe_dump(config))
    chapter = nbformat.read(ROOT / "book" / "03_cycle.ipynb", as_version=4)
    set_up = next(cell.source for cell in chapter.cells if cell.cell_type == "code")
    book.write("two", "# Two\n\n## A part", set_up)
    assert book.build()[0]

    # Colab runs the notebook's source, without the package.
    monkeypatch.setitem(sys.modules, "pss_core", None)
    with pytest.raises(ModuleNotFoundError) as advice:
        exec(nbformat.read(book.root / "book" / "two.ipynb", as_version=4).cells[-1].source, {})

    page = book.page("two")
    if address:
        assert str(advice.value).endswith(f"\n%pip install git+{address}@main")
        assert "mybinder.org/v2/gh/owner/name/main?urlpath=lab/tree/book/two.ipynb" in page
        assert "colab.research.google.com/github/owner/name/blob/main/book/two.ipynb" in page
    else:
        assert "path of a clone" in str(advice.value)
        assert not any(word in page for word in ("mybinder", "colab.research", "github.com"))
