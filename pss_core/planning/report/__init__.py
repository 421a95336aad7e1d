"""A plan in words, and its forms for a notebook, a terminal, a browser and a spreadsheet.

`_whole.py` gathers the sections, which hold paragraphs, tables and charts. `_notebook.py`,
`_text.py`, `_html.py` and `_excel.py` each render those same sections.

The first page is `_first_page.py`, with `_request.py` and `_reasons.py`. Whatever undermines the
answer is a `Caution` with a headline, from `_conflicts.py` or `_cautions.py`. Only `_analyst.py`
and a caution's advice may name Python's arguments.

Decide what to say from the values in `Findings`, and never from the wording of a note. A user's
text goes in as a `Name`, or through `markdown.escape`. A `Plan` keeps its sections, so pickles
name the classes in `_blocks.py`, which must stay importable from there with the same fields.
"""

from ._blocks import Section
from ._files import save
from ._notebook import as_markdown, as_source, display
from ._text import as_text
from ._whole import written
