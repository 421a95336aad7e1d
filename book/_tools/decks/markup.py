"""Turn a deck's slides into reveal.js sections, with all that they take from the book."""

import html
import re
from string import ascii_lowercase

from markdown_html import render, render_line
from questions.cells import as_in_the_book

from .chapters import Chapters, Figure
from .source import Slide

_NUMBER = re.compile(r"\{\{([\w.]+)\}\}")
_PIECE = re.compile(r"^\{\{(\w+) (.+)\}\}$", re.MULTILINE)
_STEP = re.compile(r"^\+\+\+( answer)?$", re.MULTILINE)


def file_of(figure: str) -> str:
    return f"figure-{figure}.svg"


class Markup:
    """One deck's HTML. `figures` holds those that it shows, under their numbers."""

    def __init__(self, slides: list[Slide], book: Chapters) -> None:
        self.figures: dict[str, Figure] = {}
        self._book = book
        self._answers: list[str] = []
        self._minute = 0
        self.sections = "\n".join(
            self._section(slide, number) for number, slide in enumerate(slides, 1)
        )
        self.answers = "\n".join(self._answers)

    def _figure(self, number: str) -> str:
        figure = self.figures[number] = self._book.figure(number)
        still = f' class="tag_live-{figure.live}"' if figure.live else ""
        live = (
            f'<div class="live" data-live="{figure.live}"></div>' if still else ""
        )
        return (
            f'{live}<figure{still}><img src="../../_static/decks/{file_of(number)}" '
            f'alt="{html.escape(figure.alt)}"></figure>'
        )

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
        match found[1]:
            case "figure":
                return f"\n{self._figure(found[2])}\n"
            case "equation":
                return f"\n{self._book.equation(found[2])}\n"
            case "table":
                return f"\n{self._book.table(*found[2].split(' ', 1))}\n"
            case "question":
                return self._question(found[2])
        raise ValueError(f"A slide cannot hold {found[0]}.")

    def _filled(self, text: str) -> str:
        text = _NUMBER.sub(lambda found: self._book.number(found[1]), text)
        return _PIECE.sub(self._piece, text)

    def _section(self, slide: Slide, number: int) -> str:
        self._explanations: list[str] = []
        first, *later = _STEP.split(self._filled(slide.body))
        steps = [f'<div class="step">{render(first)}</div>']
        for is_answer, text in zip(later[::2], later[1::2], strict=True):
            kind = "step fragment answer" if is_answer else "step fragment"
            steps.append(f'<div class="{kind}">{render(text)}</div>')
            if is_answer:
                self._answers.append(
                    f"<dt>Slide {number}</dt><dd>{render(text)}</dd>"
                )
        start, self._minute = self._minute, self._minute + slide.minutes
        notes = [
            f"*Minutes {start} to {self._minute}.* {self._filled(slide.notes)}",
            *self._explanations,
        ]
        aside = render("\n\n".join(notes))
        return (
            f'<section data-timing="{60 * slide.minutes}">'
            f"<h{slide.level}>{render_line(slide.title)}</h{slide.level}>"
            f'<div class="steps">{"".join(steps)}</div>'
            f'<aside class="notes">{aside}</aside></section>'
        )
