"""Turn a deck's slides into reveal.js sections, with all that they take from the book."""

import html
import re
from string import ascii_lowercase

from building.questions.cells import as_in_the_book

from lecturer.course_settings import Course
from lecturer.markdown_html import render, render_line

from . import source
from .chapters import Chapters, Figure
from .source import DeckError, Slide

_NUMBER = re.compile(r"\{\{([\w.]+)\}\}")
_PIECE = re.compile(r"^\{\{(\w+) (.+)\}\}$", re.MULTILINE)
_STEP = re.compile(r"^\+\+\+( answer)?$", re.MULTILINE)
_TABLE = re.compile(r"(\S*) ?(.*?)(?:, (\d+) rows?)?")


def file_of(figure: str) -> str:
    return f"figure-{figure}.svg"


def _course_lines(course: Course, deck: str) -> str:
    """Return the lecturer's words as plain text, with the lengths that size their type."""
    lines = [
        f'<p style="--letters: {len(text)}">{html.escape(text)}</p>'
        for text in (course.title, course.byline(deck))
        if text
    ]
    return f'<header class="course mathjax_ignore">{"".join(lines)}</header>'


def _what_to_skip(slides: list[Slide], after: int) -> str:
    """Name the optional slides that are still to come, so that the advice follows any edit."""
    named = []
    minutes = 0
    for number, slide in enumerate(slides, 1):
        if slide.optional and number > after:
            named.append(f"slide {number} (“{slide.title}”)")
            minutes += slide.minutes
    if not named:
        return ""
    *others, last = named
    listed = f"{', '.join(others)} and {last}" if others else last
    saved = "a minute" if minutes == 1 else f"{minutes} minutes"
    return f"If you run late, you can save {saved} by skipping {listed}."


class Markup:
    """One deck's HTML. `figures` holds those that it shows, under their numbers or names."""

    def __init__(self, name: str, book: Chapters, course: Course) -> None:
        self.slides = source.read(name)
        self.figures: dict[str, Figure] = {}
        self._book = book
        self._header = _course_lines(course, name)
        self._answers: list[str] = []
        self._minute = 0
        sections = []
        for number, slide in enumerate(self.slides, 1):
            try:
                sections.append(self._section(slide, number))
            except ValueError as error:
                raise DeckError(name, error, slide.title) from None
        self.sections = "\n".join(sections)
        self.answers = "\n".join(self._answers)

    def _figure(self, name: str, figure: Figure) -> str:
        self.figures[name] = figure
        still = f' class="tag_live-{figure.live}"' if figure.live else ""
        live = (
            f'<div class="live" data-live="{figure.live}"></div>' if still else ""
        )
        return (
            f'{live}<figure{still}><img src="../../_static/decks/{file_of(name)}" '
            f'alt="{html.escape(figure.alt)}"></figure>'
        )

    def _illustration(self, wanted: str) -> str:
        chapter, _, name = wanted.partition(" ")
        figure = self._book.illustration(chapter, name)
        return self._figure(f"{chapter}-{name}", figure)

    def _table(self, wanted: str) -> str:
        chapter, first_heading, rows = _TABLE.fullmatch(wanted).groups()
        lines = self._book.table(chapter, first_heading).split("\n")
        if rows:
            lines = lines[: 2 + int(rows)]  # the headings take two lines
        return "\n".join(lines)

    def _question(self, name: str) -> str:
        question = as_in_the_book(name)
        choices = list(zip(ascii_lowercase, question.choices, strict=False))
        letter, right = next(each for each in choices if each[1].right)
        self._explanations += [
            f"Not ({letter}). {choice.why}"
            for letter, choice in choices
            if not choice.right
        ]
        listed = "".join(f"<li>{render_line(c.text)}</li>" for _, c in choices)
        return (
            f'{question.text}\n\n<ol class="choices">{listed}</ol>\n\n+++ answer\n'
            f"**({letter}) {right.text.rstrip('.')}.** {right.why}"
        )

    def _piece(self, found: re.Match[str]) -> str:
        kind, wanted = found.groups()
        match kind:
            case "figure":
                return f"\n{self._figure(wanted, self._book.figure(wanted))}\n"
            case "illustration":
                return f"\n{self._illustration(wanted)}\n"
            case "equation":
                return f"\n{self._book.equation(wanted)}\n"
            case "table":
                return f"\n{self._table(wanted)}\n"
            case "question":
                return self._question(wanted)
        raise ValueError(f"A slide cannot hold {found[0]} here.")

    def _filled(self, text: str, number: int) -> str:
        text = text.replace("{{skip}}", _what_to_skip(self.slides, after=number))
        text = _NUMBER.sub(lambda found: self._book.number(found[1]), text)
        return _PIECE.sub(self._piece, text)

    def _timing(self, slide: Slide) -> str:
        start = self._minute
        self._minute += slide.minutes
        if not slide.minutes:
            return f"*Minute {start}, with no time of its own.*"
        optional = ", optional" if slide.optional else ""
        return f"*Minutes {start} to {self._minute}{optional}.*"

    def _section(self, slide: Slide, number: int) -> str:
        self._explanations: list[str] = []
        first, later = source.cut(self._filled(slide.body, number), _STEP)
        steps = [f'<div class="step">{render(first)}</div>']
        for mark, text in later:
            is_answer = mark.endswith("answer")
            kind = "step fragment answer" if is_answer else "step fragment"
            steps.append(f'<div class="{kind}">{render(text)}</div>')
            if is_answer:
                self._answers.append(
                    f"<dt>Slide {number}</dt><dd>{render(text)}</dd>"
                )
        notes = [
            f"{self._timing(slide)} {self._filled(slide.notes, number)}",
            *self._explanations,
        ]
        aside = render("\n\n".join(notes))
        title = self._filled(slide.title, number)
        # Only a title slide has room for the course.
        header = self._header if number == slide.level == 1 else ""
        return (
            f'<section data-timing="{60 * slide.minutes}">{header}'
            f"<h{slide.level}>{render_line(title)}</h{slide.level}>"
            f'<div class="steps">{"".join(steps)}</div>'
            f'<aside class="notes">{aside}</aside></section>'
        )
