"""A plan in words, and its forms for a notebook, a browser and a spreadsheet."""

from ._blocks import Section
from ._files import save
from ._notebook import as_markdown, as_text, display
from ._whole import written
