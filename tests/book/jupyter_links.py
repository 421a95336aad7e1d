"""Follow a page's links as JupyterLab does."""

import re

import nbformat
from chapters import printed

LINK = re.compile(r"\]\((?!https?:|data:)((?:[^\s()]|\(\w+\))+)\)|href=\"(?!https?:)(.+?)\"")


def words_of(path):
    if path.suffix == ".md":
        return path.read_text(encoding="utf-8")
    cells = nbformat.read(path, as_version=4).cells
    return "\n".join(c.source if c.cell_type == "markdown" else printed(c) for c in cells)


def dead_links(path):
    """Yield each link whose file is missing, or whose section no heading there spells."""
    prose = re.sub(r"(?s)```.*?```", "", words_of(path).replace("```{glossary}", ""))
    for link in map("".join, LINK.findall(prose)):
        file, _, section = link.partition("#")
        target = path.parent / file if file else path
        if not target.is_file():
            yield link
        elif section:
            headings = re.findall(r"^#+ (.*)", words_of(target), re.MULTILINE)
            if section not in [heading.replace(" ", "-") for heading in headings]:
                yield link
