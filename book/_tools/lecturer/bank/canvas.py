"""The bank as a QTI 1.2 package for Canvas, which text2qti writes from its own plain text."""

from textwrap import indent

from text2qti.config import Config
from text2qti.qti import QTI
from text2qti.quiz import Quiz

from .contents import by_week
from .items import Item


def _entry(marker: str, text: str) -> str:
    return marker.ljust(4) + indent(text, " " * 4).lstrip()


def _question(item: Item, number: int) -> str:
    lines = [
        f"Title: {item.title(number)}",
        _entry("1.", item.text),
        _entry("...", item.solution),
    ]
    if item.numbers:
        # Canvas's importer gives full marks to any number listed, so slips go in the feedback.
        right, *slips = item.numbers
        told = "\n\n".join(f"Did you get {s.value:g}? {s.why}" for s in slips)
        lines += [
            _entry("-", told),
            _entry("=", f"{right.value:g} +- {right.tolerance:g}"),
        ]
    else:
        for choice in item.choices:
            lines.append(_entry("*a)" if choice.right else "a)", choice.text))
            lines += [] if choice.right else [_entry("...", choice.why)]
    return "\n".join(lines)


def package(items: list[Item], title: str) -> bytes:
    questions = [
        _question(item, number)
        for own in by_week(items).values()
        for number, item in enumerate(own, 1)
    ]
    text = "\n\n".join([f"Quiz title: {title}\nShuffle answers: true", *questions])
    return QTI(Quiz(text + "\n", config=Config())).zip_bytes()
