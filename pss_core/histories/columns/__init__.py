"""Turn cells into numbers: times, names, counts, states and failures."""

from ._date_formats import calendar_of
from ._dates import Calendar
from ._failures import endings
from ._labels import Names, chosen_rows, counts, grouping, units
from ._numbers import numbers
from ._open_ends import Brackets
from ._quantities import is_a_numbering, quantity
from ._states import meanings, states
from ._times import Times, amounts, durations, kind_of, read_times
