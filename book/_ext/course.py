"""List each page's questions, so that any page can show how far a reader has got in the others."""

import json
from pathlib import Path

import answer_forms
from sphinx.application import Sphinx


def _questions(path: Path) -> dict[str, str]:
    if path.suffix != ".ipynb":
        return {}
    return answer_forms.editions(json.loads(path.read_bytes())["cells"])


def write_course(app: Sphinx, error: Exception | None) -> None:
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
    app.connect("build-finished", write_course)
    return {"parallel_read_safe": True}
