"""Build a page with the book's settings, with and without a repository's address."""

import re
import shutil
import subprocess
import sys

import nbformat
import pytest
import yaml
from building import install_advice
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
    book.write("build_the_solver", "# Workshop", "pass")
    shutil.copy(ROOT / "book" / "run_the_book.md", book.root / "book")
    with open(book.root / "_toc.yml", "w") as file:
        pages = [{"file": f"book/{name}"} for name in ("two", "run_the_book", "build_the_solver")]
        yaml.safe_dump({"format": "jb-book", "root": "book/one", "chapters": pages}, file)
    sources = book.sources()
    assert book.build()[0]
    assert book.sources() == sources
    assert ("Run `make refresh`" in book.printed) == (address != install_advice.repository()[0])
    refresh = [sys.executable, "book/_tools/refresh.py", "book/two.ipynb"]
    subprocess.run(refresh, cwd=book.root, check=True)

    # Colab runs the notebook's source, without the package.
    monkeypatch.setitem(sys.modules, "pss_core", None)
    with pytest.raises(ModuleNotFoundError) as advice:
        exec(nbformat.read(book.root / "book" / "two.ipynb", as_version=4).cells[-1].source, {})

    page, instructions = book.page("two"), book.page("run_the_book")
    assert not re.search(r"sphinx-thebe\.js|THEBE_JS_URL|fontawesome[^>]*\.js", page)
    if address:
        # The instructions lead to the same places as the theme's own buttons.
        links = re.findall(r'href="(.*?)"', instructions.split('id="from-the-repository"')[1])
        repository, binder, colab = [link for link in links if link.startswith("https:")][:3]
        assert repository == address
        assert all(f'"{link}"' in book.page("build_the_solver") for link in (binder, colab))
        assert str(advice.value).endswith(f"\n%pip install git+{address}@main")
        assert "mybinder.org/v2/gh/owner/name/main?urlpath=lab/tree/book/two.ipynb" in page
        assert "colab.research.google.com/github/owner/name/blob/main/book/two.ipynb" in page
    else:
        assert "'Run the book'" in str(advice.value)
        assert not re.search("mybinder|colab.research|github.com", page)
        assert not re.search("mybinder|colab.research|From the repository", instructions)
