"""What the notebooks share. `claim`, `record` and `folded` need IPython."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np

from ._support import checks, laws
from ._support.checks import Array
from .product import Product

__all__ = ["claim", "draw_lives", "folded", "record"]

_MAX_LIVES = 10**8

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


def draw_lives(product: Product, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Draw the lives of products that run until they fail, as chapter 1 does.

    On entering a state, a product draws an exponential allowance with mean 1. It fails there
    if its cumulative hazard, Ψ(i)[H₀(t) − H₀(entry)], uses that up before it moves on.

    Parameters
    ----------
    product
        The product, which must not skip states.
    count
        How many lives to draw.
    rng
        The source of random numbers, such as ``np.random.default_rng(0)``.

    Returns
    -------
    enters
        The age at which each life enters each state, or would if it had not failed by then.
        It has a row for each state, of which the first is 0, and a column for each life.
    fails
        The age at which each life fails.

    Examples
    --------
    >>> from pss_core import examples
    >>> enters, fails = draw_lives(examples.pumps().product, 1000, np.random.default_rng(0))
    >>> enters.shape, fails.shape
    ((3, 1000), (1000,))
    """
    checks.instance("product", product, Product)
    if product.jumps is not None:
        raise ValueError("product must not skip states, so give one with jumps=None.")
    count = checks.whole_number("count", count, 1, _MAX_LIVES)
    if not isinstance(rng, np.random.Generator):
        raise TypeError(
            f"rng must be a Generator, not {type(rng).__name__}. "
            "Make one with np.random.default_rng(seed)."
        )

    baseline, *sojourn_laws = laws.check_all(product.baseline, product.sojourns)
    sojourns = [law.draw(count, rng) for law in sojourn_laws]
    enters = np.cumsum([np.zeros(count), *sojourns], axis=0)
    fails = np.full(count, np.inf)
    for link, entry in zip(product.link, enters, strict=True):
        allowance = rng.exponential(size=count)
        alive = fails > entry
        log_survival = baseline.logsf(entry[alive]) - allowance[alive] / link
        fails[alive] = baseline.isf(np.exp(log_survival))
    return enters, fails
