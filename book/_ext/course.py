"""Lead a reader through the course: along the student's route, and back to where they had got."""

import html
import json
from pathlib import Path
from typing import Any

import answer_forms
from sphinx.application import Sphinx

# Where the student's route parts from the order of the contents: the next page, and its section.
_TURNS = {
    "book/game": ("book/01_fleet_and_spares", ""),
    "book/build_the_solver": (
        "book/15_real_fleets",
        "#disk-drives-condition-not-age",
    ),
    "book/15_real_fleets": ("book/what_matters_most", ""),
}


def point_along_the_route(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    """Put a link above the theme's "Next", where that would lead a student astray."""
    following, section = _TURNS.get(page, ("", ""))
    if following in app.env.titles:  # a lecturer's copy may leave a page out
        address = context["pathto"](following) + section
        title = html.escape(app.env.titles[following].astext())
        context["body"] += (
            f'<p class="route"><a href="{address}">'
            f"Next on the student's route: <b>{title}</b></a></p>"
        )


def _questions(path: Path) -> dict[str, str]:
    if path.suffix != ".ipynb":
        return {}
    return answer_forms.editions(json.loads(path.read_bytes())["cells"])


def write_course(app: Sphinx, error: Exception | None) -> None:
    """List each page's questions, so that any page can count the answers on the others."""
    if app.builder.format != "html" or error:
        return
    course = {}
    for page in app.env.collect_relations():  # in the order of the contents
        is_a_lesson = page.count("/") == 1 and page != app.config.root_doc
        if is_a_lesson:
            course[page] = {
                "title": app.env.titles[page].astext(),
                "questions": _questions(Path(app.env.doc2path(page))),
            }
    # A script, because a page opened from a file may not fetch JSON.
    script = f"const COURSE = {json.dumps(course, separators=(',', ':'))};\n"
    Path(app.outdir, "_static", "course.js").write_text(script, encoding="utf-8")


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", point_along_the_route)
    app.connect("build-finished", write_course)
    return {"parallel_read_safe": True}
