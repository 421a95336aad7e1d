"""Set the theme up for this book. `book/_templates` holds the templates that we replace."""

import html
from typing import Any

from myst_nb.sphinx_ import HideCodeCellNode, depart_HideCellInput
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.writers.html5 import HTML5Translator


def add_launch_buttons(app: Sphinx, config: Config) -> None:
    """Show them only when they lead somewhere."""
    options = config.html_theme_options
    if options.get("repository_url"):
        options["use_repository_button"] = True
        options["launch_buttons"] |= {
            "notebook_interface": "jupyterlab",
            "binderhub_url": "https://mybinder.org",
            "colab_url": "https://colab.research.google.com",
        }


def load_mathjax_in_parts(app: Sphinx, config: Config) -> None:
    """As one script, it holds up a slow phone. `formulas.js` names the parts."""
    config.mathjax_path = "mathjax/startup.js"


def leave_out_thebe(
    app: Sphinx, page: str, template: str, context: dict[str, Any], *_: object
) -> None:
    """Jupyter Book always adds Thebe, which is unused and declares its constants twice."""

    def is_thebe(script: Any) -> bool:
        if script.filename:
            return str(script.filename).endswith("sphinx-thebe.js")
        return "THEBE_JS_URL" in script.attributes["body"]

    scripts = context["script_files"]
    scripts[:] = [script for script in scripts if not is_thebe(script)]


def open_fold(writer: HTML5Translator, fold: HideCodeCellNode) -> None:
    """MyST-NB's own fold has an aria-label, which hides its words from a screen reader."""
    writer.body.append(
        f'<details class="admonition hide {" ".join(fold["classes"])}">\n<summary>\n'
        f'<p class="collapsed admonition-title">{html.escape(fold["prompt_show"])}</p>\n'
        f'<p class="expanded admonition-title">{html.escape(fold["prompt_hide"])}</p>\n'
        "</summary>\n"
    )


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", add_launch_buttons)
    app.connect("config-inited", load_mathjax_in_parts)
    app.connect("html-page-context", leave_out_thebe)
    app.add_node(
        HideCodeCellNode, override=True, html=(open_fold, depart_HideCellInput)
    )
    return {"parallel_read_safe": True}
