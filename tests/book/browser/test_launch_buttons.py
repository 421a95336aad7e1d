"""Build one page with the book's settings, with and without a repository's address."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[3]


@pytest.mark.parametrize("address", ["", "https://github.com/owner/name"])
def test_the_address_alone_turns_the_buttons_on(tmp_path, address):
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["repository"]["url"], config["execute"]["execute_notebooks"] = address, "off"
    (tmp_path / "_config.yml").write_text(yaml.safe_dump(config))
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: book/03_cycle\n")
    for folder in ("_ext", "_static"):
        shutil.copytree(ROOT / "book" / folder, tmp_path / "book" / folder)
    shutil.copy(ROOT / "book" / "03_cycle.ipynb", tmp_path / "book")
    subprocess.run([Path(sys.executable).with_name("jupyter-book"), "build", tmp_path], check=True)

    page = (tmp_path / "_build" / "html" / "book" / "03_cycle.html").read_text(encoding="utf-8")
    if address:
        assert "mybinder.org/v2/gh/owner/name/main?urlpath=lab/tree/book/03_cycle.ipynb" in page
        assert "colab.research.google.com/github/owner/name/blob/main/book/03_cycle.ipynb" in page
    else:
        assert not any(word in page for word in ("mybinder", "colab.research", "github.com"))
