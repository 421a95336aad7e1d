"""The bank on paper, with each week starting a page, and its key."""

from string import ascii_lowercase

from lecturer.course_settings import Course
from lecturer.markdown_html import render, render_line
from lecturer.printed_page import heading, part

from .contents import by_week
from .items import Item


def _heading(course: Course, week: int, words: str) -> str:
    new_page = ' class="new-page"' if week > 1 else ""
    return f"<div{new_page}>{heading(course, words, f'week{week}')}</div>"


def _asked(item: Item) -> str:
    if item.numbers:
        return render(item.text) + f"<p>Answer: {'_' * 18}</p>"
    listed = "".join(f"<li>{render_line(c.text)}</li>" for c in item.choices)
    return f"{render(item.text)}<ol>{listed}</ol>"


def _answered(item: Item) -> str:
    if item.numbers:
        right, *slips = item.numbers
        lead = f"Accept {right.value:g} ± {right.tolerance:g}."
        others = [f"{slip.value:g}: {slip.why}" for slip in slips]
    else:
        lettered = list(zip(ascii_lowercase, item.choices, strict=False))
        lead = next(f"({letter})" for letter, c in lettered if c.right)
        others = [f"({letter}) {c.why}" for letter, c in lettered if not c.right]
    listed = "".join(f"<li>{render_line(other)}</li>" for other in others)
    return (
        f"{render(f'**{lead}** {item.solution}')}"
        f'<div class="working"><ul>{listed}</ul></div>'
    )


def quiz(items: list[Item], version: str, course: Course) -> str:
    parts = []
    for week, own in by_week(items).items():
        parts.append(_heading(course, week, f"quiz for week {week}"))
        parts.append(
            f"<p>Version {version}. Each question carries one mark. Circle one choice, or "
            f"write a number. You will need a calculator.</p><p>Name: {'_' * 40}</p>"
        )
        parts += [part(f"{k}.", _asked(item)) for k, item in enumerate(own, 1)]
    return "\n".join(parts)


def key(items: list[Item], version: str, course: Course) -> str:
    parts = []
    for week, own in by_week(items).items():
        parts.append(_heading(course, week, f"key to week {week}"))
        parts.append(f"<p>Version {version}.</p>")
        parts += [
            part(f"{k}.", _answered(item), f"outcome {item.outcome}")
            for k, item in enumerate(own, 1)
        ]
    return "\n".join(parts)
