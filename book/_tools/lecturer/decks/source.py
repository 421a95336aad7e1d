"""Read a deck's Markdown into slides. docs/teaching.md describes the format.

A slide that two decks show lies in the library, so that neither deck rests on the other.
"""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from building import refresh

FOLDER = refresh.BOOK / "teaching" / "decks"
_HEADING = re.compile(r"^(#{1,2}) +(\S.*)$", re.MULTILINE)
_TIMED = re.compile(r"(.+?) *\((\d+) ?min(?:s|utes?)?(, ?optional)?\)", re.I)
_MISTIMED = re.compile(r".*\((?:[^(]*\d ?min\w*[^(]*|optional)\)", re.I)
_NOTES = re.compile(r"^Notes:", re.MULTILINE)
_COMMENT = re.compile(r"<!--.*?-->|^<!--", re.DOTALL | re.MULTILINE)
_MARK_AND_SPACES = re.compile(r"^(\{\{.*\}\}|\+\+\+.*?)[ \t]+$", re.MULTILINE)
_FENCE = re.compile(r" {0,3}(`{3,}(?!.*`)|~{3,})")
_INCLUDED = re.compile(r"^\{\{library (.+)\}\}$", re.MULTILINE)
_BORROWED = re.compile(r"\{\{slide ([^{}]+)\}\}")


class DeckError(ValueError):
    def __init__(self, deck: str, fault: object, title: str = "") -> None:
        slide = f", slide “{title}”" if title else ""
        super().__init__(f"book/teaching/decks/{deck}.md{slide}: {fault}")


@dataclass(frozen=True)
class Slide:
    level: int
    title: str
    minutes: int
    body: str
    notes: str
    optional: bool = False
    lost: bool = False  # borrowed from a deck that no longer has it


def names() -> list[str]:
    # Editors and Macs leave hidden files beside a deck.
    return sorted(path.stem for path in FOLDER.glob("[!.]*.md"))


def _mask_code(text: str) -> str:
    """Return a text of the same length, in which no line of a code block looks like ours."""
    lines = []
    fence = ""
    for line in text.split("\n"):
        found = _FENCE.match(line)
        if not fence:
            fence = found[1] if found else ""
        elif found and found[1].startswith(fence) and line.strip() == found[1]:
            fence = ""
        elif _HEADING.match(line) and _TIMED.fullmatch(line.rstrip()):
            break  # or the block would swallow that slide
        else:
            line = "x" * len(line)
        lines.append(line)
    if fence:
        titles = _HEADING.findall("\n".join(lines))
        place = f" under “{titles[-1][1]}”" if titles else ""
        raise ValueError(f"A code block{place} needs {fence} on a line at its end.")
    return "\n".join(lines)


def cut(text: str, mark: re.Pattern[str]) -> tuple[str, list[tuple[str, str]]]:
    """Return what precedes the first mark, and each mark with what follows it.

    A mark inside a code block does not count.
    """
    spans = [found.span() for found in mark.finditer(_mask_code(text))]
    starts = [start for start, _ in spans] + [len(text)]
    parts = [
        (text[start:end], text[end:following])
        for (start, end), following in zip(spans, starts[1:], strict=True)
    ]
    return text[: starts[0]], parts


def _tidied(text: str) -> str:
    """Drop the comments, and the invisible spaces that would hide one of our marks."""
    first, later = cut(text, _COMMENT)
    if any(not comment.endswith("-->") for comment, _ in later):
        raise ValueError("A comment that begins with <!-- needs --> at its end.")
    text = first + "".join(rest for _, rest in later)
    return _MARK_AND_SPACES.sub(r"\1", text)


def _text_of(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(
            f"Save {path.name} again, with the encoding UTF-8."
        ) from None


def _body_and_notes(text: str) -> tuple[str, str]:
    body, notes = cut(text, _NOTES)
    return body.strip(), "\n".join(each for _, each in notes).strip()


def _in_library(name: str) -> Path:
    return FOLDER / "library" / f"{name}.md"


def _with_library(slide: Slide) -> Slide:
    body, later = cut(slide.body, _INCLUDED)
    their_notes = []
    for mark, rest in later:
        path = _in_library(_INCLUDED.match(mark)[1])
        if not path.is_file():
            raise ValueError(f"The folder library has no file {path.name}.")
        included, notes = _body_and_notes(_tidied(_text_of(path)))
        body += included + rest
        their_notes.append(notes)
    return replace(slide, body=body, notes=slide.notes or " ".join(their_notes))


def _slide(deck: str, heading: str, text: str) -> Slide:
    hashes, title = _HEADING.match(heading).groups()
    slide = Slide(len(hashes), title.strip(), 0, *_body_and_notes(text))
    if timed := _TIMED.fullmatch(slide.title):
        title, minutes, optional = timed.groups()
        slide = replace(
            slide, title=title, minutes=int(minutes), optional=bool(optional)
        )
    elif _MISTIMED.fullmatch(slide.title):
        fault = "Give whole minutes, as in (3 min) or (3 min, optional)."
        raise DeckError(deck, fault, slide.title)
    try:
        return _with_library(slide)
    except ValueError as error:
        raise DeckError(deck, error, slide.title) from None


def _as_written(deck: str) -> list[Slide]:
    try:
        before, parts = cut(_tidied(_text_of(FOLDER / f"{deck}.md")), _HEADING)
    except ValueError as error:
        raise DeckError(deck, error) from None
    if before.strip() or not parts:
        raise DeckError(
            deck, "A deck begins with a line like '# Its title (1 min)'."
        )
    return [_slide(deck, heading, text) for heading, text in parts]


def _stand_in(slide: Slide, lender: str) -> Slide:
    """Return the library's slide of that title, or else one that says what is missing."""
    name = "-".join(re.findall(r"[a-z0-9]+", slide.title.lower()))
    if _in_library(name).is_file():
        return _with_library(replace(slide, body=f"{{{{library {name}}}}}"))
    body = f"This slide was borrowed from `{lender}`, which has none of this title."
    return replace(slide, body=body, lost=True)


def _with_borrowed(slide: Slide, asked: tuple[str, ...]) -> Slide:
    """`asked` holds the decks that have passed this slide on, so that a circle ends."""
    if not (borrowed := _BORROWED.fullmatch(slide.body)):
        return slide
    lender = borrowed[1]
    if lender in names() and lender not in asked:
        for other in _as_written(lender):
            if other.title == slide.title:
                other = _with_borrowed(other, (*asked, lender))
                notes = slide.notes or other.notes
                return replace(slide, body=other.body, notes=notes, lost=other.lost)
    return _stand_in(slide, lender)


def read(name: str) -> list[Slide]:
    return [_with_borrowed(slide, (name,)) for slide in _as_written(name)]
