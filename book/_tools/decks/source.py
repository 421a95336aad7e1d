"""Read a deck's Markdown into slides. CONTRIBUTING.md describes the format."""

import re
from dataclasses import dataclass, replace

import refresh

FOLDER = refresh.BOOK / "teaching" / "decks"
_HEADING = re.compile(r"(#{1,2}) (.+) \((\d+) min\)")
_BORROWED = re.compile(r"\{\{slide (\w+)\}\}")


@dataclass(frozen=True)
class Slide:
    level: int
    title: str
    minutes: int
    body: str
    notes: str


def names() -> list[str]:
    return sorted(path.stem for path in FOLDER.glob("*.md"))


def _slide(text: str) -> Slide:
    heading, _, rest = text.partition("\n")
    if not (found := _HEADING.fullmatch(heading.rstrip())):
        raise ValueError(
            f"A slide begins like '## Its title (3 min)', and not {heading!r}."
        )
    body, _, notes = f"\n{rest}".partition("\nNotes:")
    own = Slide(len(found[1]), found[2], int(found[3]), body.strip(), notes.strip())
    if not (borrowed := _BORROWED.fullmatch(own.body)):
        return own
    for other in read(borrowed[1]):
        if other.title == own.title:
            return replace(own, body=other.body, notes=own.notes or other.notes)
    raise ValueError(f"The deck {borrowed[1]} has no slide called {own.title!r}.")


def parse(text: str) -> list[Slide]:
    return [_slide(part) for part in re.split(r"\n(?=#{1,2} )", text.strip())]


def read(name: str) -> list[Slide]:
    return parse((FOLDER / f"{name}.md").read_text(encoding="utf-8"))
