"""Build a page with the book's settings, with and without a repository's address."""

import pytest
import yaml
from small_book import ROOT, SmallBook


@pytest.mark.parametrize("address", ["", "https://github.com/owner/name"])
def test_the_address_alone_turns_the_buttons_on(tmp_path, address):
    book = SmallBook(tmp_path)
    config = yaml.safe_load((ROOT / "_config.yml").read_bytes())
    config["repository"] = {"url": address, "branch": "main"}
    (book.root / "_config.yml").write_text(yaml.safe_dump(config))
    assert book.build()[0]

    page = book.page("two")
    if address:
        assert "mybinder.org/v2/gh/owner/name/main?urlpath=lab/tree/book/two.ipynb" in page
        assert "colab.research.google.com/github/owner/name/blob/main/book/two.ipynb" in page
    else:
        assert not any(word in page for word in ("mybinder", "colab.research", "github.com"))
