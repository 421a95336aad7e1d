"""What a log was taken to mean, in the user's own terms, so that a plan can say it."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

Meaning: TypeAlias = Literal["failed", "retired", "running", "not failed"]


class Ending(NamedTuple):
    """A value in the column of failures, what it was taken to mean, and how many rows hold it."""

    text: str
    meaning: Meaning
    rows: int


@dataclass(frozen=True)
class Account:
    """The source, the columns and the call. Every text here is the user's own, and not Markdown."""

    #: The file's name, and its resolved path. A DataFrame has neither.
    name: str
    path: str | None
    sheet: str | None
    #: The rows that were read, and those that `where` chose them from.
    rows: int
    all_rows: int
    #: The heading of each role's column, and the headings that had no role.
    headings: dict[str, str]
    unused: tuple[str, ...]
    #: What a row was taken to be, as a sentence.
    shape: str
    renewals: bool
    #: The commonest come first.
    endings: tuple[Ending, ...]
    #: The call's `order`, or nothing.
    grades: tuple[Any, ...]
    #: The end of the records, as it was written. Without `until`, it is the latest date, if any.
    end: str
    dated: bool
