"""What a notebook needs so that its reader can change the inputs. It needs IPython."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

__all__ = ["claim", "folded", "record"]

# The book's build finds these kinds of output by name.
_CLAIM = "application/x-pss-claim"
_RECORD = "application/x-pss-record"


class _Output:
    """An output in several forms, of which a terminal prints the plain one."""

    def __init__(self, plain: str, others: dict[str, str]) -> None:
        self._plain = plain
        self._others = others

    def __repr__(self) -> str:
        return self._plain

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        return {"text/plain": self._plain} | self._others


def _show(plain: str, others: dict[str, str]) -> None:
    import_module("IPython.display").display(_Output(plain, others))


def claim(holds: object, sentence: str) -> None:
    """Show a note if a statement in the text is not true of the present inputs, and go on.

    Parameters
    ----------
    holds
        Whether the statement is true. While it is, nothing is shown.
    sentence
        The statement, in Markdown.

    Examples
    --------
    >>> claim(2 > 1, "Two spares are more than one.")
    """
    if not isinstance(sentence, str):
        raise TypeError(f"sentence must be text, not {type(sentence).__name__}.")
    if not holds:
        opening = "With these inputs, one of the book's statements does not hold:"
        note = f"> **{opening}** {' '.join(sentence.split())}"
        _show(f"{opening} {sentence}", {"text/markdown": note, _CLAIM: sentence})


def record(**values: object) -> None:
    """Store results by name, in an output that nobody sees, for other pages to quote.

    Each value is stored as its text, so give it in the digits that the page prints.
    """
    texts = {name: str(value) for name, value in values.items()}
    _show("", {_RECORD: json.dumps(texts, ensure_ascii=False)})


@contextmanager
def folded() -> Iterator[None]:
    """Keep all that a ``with`` block prints, displays or draws folded, until it is clicked.

    Jupyter opens a cell's hidden output whenever the cell runs, which would give a solution away.
    """
    capture_output = import_module("IPython.utils.capture").capture_output
    with capture_output(stderr=False) as captured:
        yield
    parts = [f"~~~text\n{captured.stdout.rstrip()}\n~~~"] if captured.stdout else []
    for output in captured.outputs:
        if _RECORD in output.data:
            output.display()
        else:
            parts.append(_as_markdown(output.data))
    fold = "\n\n".join(["<details><summary>Show the result</summary>", *parts, "</details>"])
    _show(captured.stdout or "A folded result.", {"text/markdown": fold})


def _as_markdown(forms: dict[str, Any]) -> str:
    if "image/png" in forms:
        return f"![A plot](data:image/png;base64,{forms['image/png'].strip()})"
    if "text/markdown" in forms:
        return str(forms["text/markdown"])
    return f"~~~text\n{forms['text/plain']}\n~~~"
