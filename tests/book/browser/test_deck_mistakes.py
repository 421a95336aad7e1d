"""What the site's build does with a mistake in a deck. It needs Sphinx, as the site does."""

from types import SimpleNamespace

import pytest
from lecturer import course_settings, slides
from lecturer.decks import source


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "FOLDER", tmp_path)
    return tmp_path


def build(site):
    """Do what Sphinx does at the end of a build, and return the exit code."""
    (site / "_static" / "decks").mkdir(parents=True)
    (site / "book").mkdir()
    app = SimpleNamespace(builder=SimpleNamespace(format="html"), outdir=site, statuscode=0)
    slides.add_to_site(app, None)
    return app.statuscode


@pytest.mark.parametrize("week1", ["## Another", "## Gone\n{{slide mine}}"], ids=["cut", "circle"])
def test_a_borrowed_slide_that_is_nowhere_says_so_and_stops_nothing(
    week1, folder, tmp_path, capsys
):
    (folder / "week1.md").write_text(week1)
    (folder / "mine.md").write_text("## Gone (1 min)\n{{slide week1}}")
    assert build(tmp_path) == 0
    assert "mine.md, slide “Gone”: This slide was borrowed" in capsys.readouterr().err
    assert "This slide was borrowed" in (tmp_path / "book/teaching/mine.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("deck", "settings", "says"),
    [
        ("## A\n{{figure 42.1}}", 'name = "N"', "book/teaching/decks/mine.md, slide “A”: The book"),
        ("## A", 'name = ""', "book/teaching/course.toml: the course needs a name."),
    ],
)
def test_a_mistake_fails_the_build_with_its_message(
    deck, settings, says, folder, tmp_path, monkeypatch
):
    warnings = []
    monkeypatch.setattr(slides.logger, "warning", lambda form, *a: warnings.append(form % a))
    monkeypatch.setattr(course_settings, "FILE", tmp_path / "course.toml")
    course_settings.FILE.write_text(settings)
    (folder / "mine.md").write_text(deck)
    assert build(tmp_path) == 1
    assert len(warnings) == 1 and warnings[0].startswith(says)
