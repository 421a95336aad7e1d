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


def sections_of(path):
    """Return what may follow the # of a link to this file."""
    if path.suffix == ".md":
        headings = re.findall(r"^#+ (.*)", words_of(path), re.MULTILINE)
        return [heading.replace(" ", "-") for heading in headings]
    # In a notebook that is not open yet, JupyterLab scrolls no further than the cell.
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown"]
    starts = [re.match(r"(?:<span.*\n\n)?#+ (.*)", cell.source) for cell in cells]
    return [f"heading={start[1].replace(' ', '-')}" for start in starts if start]


def dead_links(path):
    """Yield each link whose file is missing, or whose section JupyterLab would not find."""
    prose = re.sub(r"(?s)```.*?```", "", words_of(path).replace("```{glossary}", ""))
    for link in map("".join, LINK.findall(prose)):
        file, _, section = link.partition("#")
        target = path.parent / file if file else path
        if not target.is_file() or (section and section not in sections_of(target)):
            yield link
