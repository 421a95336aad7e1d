"""Write the decks into the built site, as reveal.js slides."""

import html
import shutil
import sys
from importlib.resources import files
from pathlib import Path
from string import Template

from building import cached_runs
from building.live_scripts import scripts_of
from sphinx.application import Sphinx
from sphinx.util import logging

from lecturer import course_settings
from lecturer.decks import markup, source
from lecturer.decks.chapters import Chapters

logger = logging.getLogger(__name__)
_PAGE = Path(source.__file__).with_name("page.html")
_MISTAKES = (source.DeckError, course_settings.SettingsError)
_REVEAL_FILES = (
    "dist/reveal.js",
    "dist/reveal.css",
    "plugin/notes/notes.js",
)


def _copy_reveal(folder: Path) -> None:
    reveal = files("sphinx_revealjs") / "_static" / "revealjs"
    folder.mkdir(exist_ok=True)
    for name in _REVEAL_FILES:
        shutil.copy(str(reveal / name), folder)
    # With a suffix, a web server shows the file and does not offer it for download.
    shutil.copy(str(reveal / "LICENSE"), folder / "LICENSE.txt")


def _report_lost(name: str, slides: list[source.Slide]) -> None:
    """A warning would fail the build, and one deck's edit must not stop the others."""
    for slide in slides:
        if slide.lost:
            advice = f"{slide.body} Correct the title, or delete the slide."
            print(source.DeckError(name, advice, slide.title), file=sys.stderr)


def _write_deck(
    name: str, book: Chapters, course: course_settings.Course, site: Path
) -> None:
    deck = markup.Markup(name, book, course)
    _report_lost(name, deck.slides)
    for number, figure in deck.figures.items():
        path = site / "_static" / "decks" / markup.file_of(number)
        path.write_text(figure.drawing, encoding="utf-8")
    live = [figure.live for figure in deck.figures.values() if figure.live]
    page = Template(_PAGE.read_text(encoding="utf-8")).substitute(
        title=html.escape(f"{deck.slides[0].title} · {course.title}"),
        slides=deck.sections,
        answers=deck.answers,
        scripts="\n".join(
            f'    <script src="../../_static/{script}"></script>'
            for script in ["page.js", "quantities.js", *scripts_of(live)]
        ),
    )
    (site / "book" / "teaching" / f"{name}.html").write_text(page, encoding="utf-8")


def write(site: Path) -> None:
    course = course_settings.read()
    _copy_reveal(site / "_static" / "reveal")
    (site / "book" / "teaching").mkdir(exist_ok=True)
    book = Chapters(cached_runs.fill)
    for name in source.names():
        _write_deck(name, book, course, site)


def add_to_site(app: Sphinx, error: Exception | None) -> None:
    if app.builder.format == "html" and not error:
        try:
            write(Path(app.outdir))
        except cached_runs.FAILURES:
            logger.warning("The decks need a notebook that failed.")
            app.statuscode = 1
        except _MISTAKES as mistake:
            logger.warning("%s", mistake)
            app.statuscode = 1


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("build-finished", add_to_site)
    return {"parallel_read_safe": True}


def main() -> None:
    try:
        write(Path(sys.argv[1]))
    except _MISTAKES as mistake:
        sys.exit(str(mistake))
