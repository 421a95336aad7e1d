"""A report as plain text."""

import unicodedata


def width_of(text: str) -> int:
    """Count the places that a text fills: two for a Chinese character, and none for an accent."""
    if text.isascii():
        return len(text)
    wide = sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
    accents = sum(bool(unicodedata.combining(letter)) for letter in text)
    return len(text) + wide - accents
