"""Look for signs that the log was misread. None of them changes the result.

A new warning needs a way to end it, such as an argument that settles the question, and a test that
clean logs do not raise it. Let it ask the data, since guesses from headings never cover the next
set of files.
"""

from ._brackets import about_brackets, about_survivors
from ._call import about_ages, about_conditions, about_headings, about_unused_columns
from ._names import about_names
from ._where import about_where
