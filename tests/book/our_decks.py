"""Whether the decks are still the ones that come with the book.

Ours must fill their hours and fit the screen. A lecturer's edit must not stop the site from
being published, so the tests of those rules are skipped once any file of the decks differs.
"""

import hashlib

import pytest
from lecturer.decks import source

# After a change to the book's own decks, copy the new checksum from the reason for the skips.
CHECKSUM = "ea4089771600"
MINUTES = {"slides": 90, "week1": 60, "week2": 60, "week3": 60, "week4": 60}


def _checksum():
    paths = sorted(source.FOLDER.rglob("[!.]*.md"), key=lambda path: path.as_posix())
    contents = b"".join(path.name.encode() + path.read_bytes() for path in paths)
    return hashlib.sha256(contents.replace(b"\r\n", b"\n")).hexdigest()[:12]


only_our_decks = pytest.mark.skipif(
    _checksum() != CHECKSUM,
    reason=f"The decks were edited. To check them, put {_checksum()} in tests/book/our_decks.py.",
)
each_deck = pytest.mark.parametrize("name", MINUTES)
