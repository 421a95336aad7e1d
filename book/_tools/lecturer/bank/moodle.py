"""The bank in Moodle's XML format, with a category for each week."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from lecturer.markdown_html import render

from .contents import by_week
from .items import Item


def _text(parent: Element, tag: str, text: str, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    SubElement(element, "text").text = text
    return element


def _html(parent: Element, tag: str, markdown: str, **attributes: str) -> Element:
    return _text(parent, tag, render(markdown), format="html", **attributes)


def _add_choices(question: Element, item: Item) -> None:
    settings = {"single": "true", "shuffleanswers": "1", "answernumbering": "abc"}
    for tag, value in settings.items():
        SubElement(question, tag).text = value
    for choice in item.choices:
        fraction = "100" if choice.right else "0"
        answer = _html(question, "answer", choice.text, fraction=fraction)
        _html(answer, "feedback", "" if choice.right else choice.why)


def _add_numbers(question: Element, item: Item) -> None:
    for k, number in enumerate(item.numbers):
        fraction = "0" if k else "100"
        answer = _text(question, "answer", f"{number.value:g}", fraction=fraction)
        _html(answer, "feedback", number.why if k else "")
        SubElement(answer, "tolerance").text = f"{number.tolerance:g}"


def xml(items: list[Item], title: str) -> bytes:
    quiz = Element("quiz")
    title = title.replace("/", "//")  # a single slash would part two categories
    for week, own in by_week(items).items():
        category = SubElement(quiz, "question", type="category")
        _text(category, "category", f"$course$/top/{title}/Week {week}")
        for number, item in enumerate(own, 1):
            kind = "numerical" if item.numbers else "multichoice"
            question = SubElement(quiz, "question", type=kind)
            _text(question, "name", item.title(number))
            _html(question, "questiontext", item.text)
            _html(question, "generalfeedback", item.solution)
            SubElement(question, "defaultgrade").text = "1"
            (_add_numbers if item.numbers else _add_choices)(question, item)
            _text(SubElement(question, "tags"), "tag", f"outcome {item.outcome}")
    indent(quiz)
    return tostring(quiz, encoding="UTF-8", xml_declaration=True)
