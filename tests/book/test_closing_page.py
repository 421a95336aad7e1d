"""The closing page quotes the gains whose models live in a chapter."""

import pytest
from chapters import code_cells, tags
from lecturer.decks.chapters import Chapters

(QUOTING,) = (cell for cell in code_cells("what_matters_most") if "quoted" in tags(cell))
exec(QUOTING.source, PAGE := {})


@pytest.mark.parametrize("chapter", PAGE["QUOTED"])
def test_each_quoted_number_is_the_one_that_its_chapter_records_under_that_name(chapter):
    book, quoted = Chapters(), PAGE["QUOTED"][chapter]
    recorded = {name: book.number(f"{chapter}.{name}").removesuffix("%") for name in quoted}
    assert quoted == {name: float(text) for name, text in recorded.items()}
