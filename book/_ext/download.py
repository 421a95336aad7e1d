"""Pack what a reader needs to run the book, and offer the repository where there is one."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

from building import jupyter_pages
from sphinx.application import Sphinx

NAME, INSTRUCTIONS = "a-fleet-and-its-spares", "book/run_the_book"
_SET_UP = ("pyproject.toml", "environment.yml", "constraints.txt")
_ABOUT = ("LICENSE", "CITATION.cff", "CHANGELOG.md")
_PACKAGE = ("**/*.py", "py.typed", "histories/*.csv")
# The project's own README is about `make`, which needs the tests and the site's tools.
_README = f"""# A Fleet and Its Spares

The notebooks of this course on Wu and Ryan (2014) are in `book`, and their package is
`pss_core`. [{INSTRUCTIONS}.md]({INSTRUCTIONS}.md) says how to install and open them.
The teaching guide and the slides are on the book's site.
"""
_WORKSHOP = "book/build_the_solver.ipynb"


def contents(app: Sphinx) -> Iterator[Path]:
    """Yield files by name, so that no key, log or draft that lies beside them gets in."""
    root = Path(app.srcdir)
    yield from (root / name for name in (*_SET_UP, *_ABOUT))
    for pattern in _PACKAGE:
        files = (root / "pss_core").glob(pattern)
        yield from (path for path in files if path.parent.name[0] != ".")


def pages(app: Sphinx) -> Iterator[tuple[str, str]]:
    """Yield the name and the text of each page, apart from those for a lecturer."""
    for page in sorted(app.env.found_docs):
        path = Path(app.env.doc2path(page))
        if not page.startswith("book/teaching/"):
            yield f"{page}.ipynb", jupyter_pages.as_notebook(path)
        if page == INSTRUCTIONS:  # which are needed before Jupyter is there
            text = path.read_text(encoding="utf-8")
            yield f"{page}.md", jupyter_pages.with_working_links(text)


def write_zip(app: Sphinx, error: Exception | None) -> None:
    if app.builder.format != "html" or error:
        return
    target = Path(app.outdir, "downloads", f"{NAME}.zip")
    target.parent.mkdir(exist_ok=True)
    with zipfile.ZipFile(
        target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
    ) as archive:
        archive.writestr(f"{NAME}/README.md", _README)
        for path in sorted(contents(app)):
            archive.write(path, NAME / path.relative_to(app.srcdir))
        for name, text in pages(app):
            archive.writestr(f"{NAME}/{name}", text)


def other_routes(address: str, branch: str) -> str:
    """Return the section that a repository adds to the instructions, in Markdown."""
    address = quote(address.rstrip("/"), safe=":/%")
    text = (
        f"## From the repository\n\nThe book's source is at <{address}>. If you "
        "use git, a clone of it can take the place of step 1."
    )
    if found := re.fullmatch(r"https://github\.com/(.+?)(?:\.git)?", address):
        name, branch = found[1], quote(branch)
        binder = f"mybinder.org/v2/gh/{name}/{branch}?urlpath=lab/tree/{_WORKSHOP}"
        colab = f"colab.research.google.com/github/{name}/blob/{branch}/{_WORKSHOP}"
        text += (
            " You can also build the solver in your browser, with nothing to install. "
            "Binder forgets your work when you leave, so download your notebook first, "
            "and Colab needs a Google account. The rocket at the top of each chapter "
            "opens that chapter in the same way.\n\n"
            f'<p class="launch"><a href="https://{binder}">Launch on Binder</a> '
            f'<a href="https://{colab}">Launch on Colab</a></p>'
        )
    return text


def offer_the_repository(app: Sphinx, docname: str, source: list[str]) -> None:
    options = app.config.html_theme_options
    if docname == INSTRUCTIONS and (address := options.get("repository_url")):
        branch = options.get("repository_branch") or "main"
        source[0] += f"\n{other_routes(address, branch)}\n"


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("source-read", offer_the_repository)
    app.connect("build-finished", write_zip)
    return {"parallel_read_safe": True}
