"""Every answer box in the book, tried with generated spellings that are right and wrong."""

import html
import json
import math
import random
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

import pytest
from conftest import SITE
from pytest import approx
from scipy.integrate import quad
from sliders import setting, type_in

BOXES = {
    f"{name} {place}": box
    for page in sorted(SITE.glob("book/*.html"))
    for name, key in re.findall(
        r'data-name="([^"]+)" data-edition="\w+" data-key="([^"]+)"', page.read_text("utf-8")
    )
    for place, box in enumerate(json.loads(html.unescape(key)))
}
JUDGE = "cases => cases.map(([text, box]) => Marking.verdict(text, box, []))"
# Each way to write a unit, with how many of that make one of the box's own.
MONEY = {"{} k€": 1, "€{}k": 1, "{}k": 1, "{} kEUR": 1, "{} €": 1000, "€{}": 1000, "{} euros": 1000}
SPELLINGS = {
    "": {"{} times": 1},
    "share": {"{}%": 100, "{} per cent": 100},
    "%": {"{}%": 1, "{} percent": 1},
    "k€": MONEY | {"{} M€": Fraction(1, 1000), "{} thousand": 1},
    "k€ a month": MONEY | {"{} k€ a month": 1, "{} €/month": 1000, "{} k€ per year": 12},
    "€ a month": {"{} €": 1, "€{} a month": 1, "{} k€ a month": Fraction(1, 1000)},
    "€ a day": {"{} € per day": 1, "{} k€/day": Fraction(1, 1000)},
    "months": {"{} months": 1, "{} Months.": 1, "{} mo": 1, "{} years": Fraction(1, 12)},
    "hours": {"{} hours": 1, "{}h": 1},
    "failures a month": {"{} a month": 1, "{}/month": 1, "{}% a month": 100},
    "failures for each month": {"{} failures per month": 1, "{}% a month": 100},
    "swaps a month": {"{} swaps": 1},
    "spares": {"{} spares": 1, "{} pumps": 1},
    "pumps": {"{} pumps": 1},
    "stocks": {"{} stocks": 1},
    "customers": {"{} customers": 1},
}
PLAIN = {"{}": 1, "  {} ": 1, "x = {}": 1, "about {}": 1}
FOREIGN = ["k€", "months", "%", "spares", "hours", "kg", "$"]


def rounded(value, digits):
    exact = Context(prec=30).divide(*map(Decimal, Fraction(value).as_integer_ratio()))
    return Context(prec=digits, rounding=ROUND_HALF_UP).plus(exact)


def written(box):
    """Yield each form that the box should take, with the answer in that form's unit."""
    for form, scale in (PLAIN | SPELLINGS[box["unit"]]).items():
        yield form, Fraction(str(box["value"])) * scale, scale


@pytest.fixture
def judge(visit):
    page = visit("book/run_the_book.html")

    def judge(cases):
        verdicts = page.evaluate(JUDGE, [[text, BOXES[name]] for name, text in cases])
        return [(*case, *verdict) for case, verdict in zip(cases, verdicts, strict=True)]

    return judge


def test_the_boxes_know_their_unrounded_answers():
    assert len(BOXES) > 80
    area = quad(lambda age: math.exp(-age / 30 - (age / 60) ** 2.5), 0, 24)[0]
    assert BOXES["3.1 0"]["value"] == approx(area, rel=1e-6)
    assert BOXES["2.1 0"]["value"] == approx(24 / 4 ** (2 / 3), rel=1e-6)
    for name, box in BOXES.items():
        assert box["value"] == approx(box["printed"], abs=box["step"] / 2), name


def test_each_correct_rounding_is_right_in_any_unit_of_the_right_kind(judge):
    cases = []
    for name, box in BOXES.items():
        for form, value, _ in written(box):
            for digits in range(3, 8):
                number = rounded(value, digits)
                numerals = [f"{number:f}", f"{number:,f}", f"{number:f}".replace(".", ",")]
                numerals += [f"{number:e}", f"{rounded(value * 13 / 10, 9):f} / 1.3"]
                cases += [(name, form.format(numeral)) for numeral in numerals]
    assert len(cases) > 15_000
    assert [case for case in judge(cases) if not case[3].startswith("Right.")] == []


def test_a_number_that_is_one_out_in_its_last_digit_is_wrong(judge):
    cases = []
    for name, box in BOXES.items():
        for form, value, scale in written(box):
            for digits in (3, 4):
                number = rounded(value, digits)
                step = Decimal(1).scaleb(number.adjusted() + 1 - digits)
                for other in (number - step, number + step):
                    shorter = [rounded(value, 3), rounded(Fraction(box["printed"]) * scale, 9)]
                    error = abs(Fraction(other) - value) / scale
                    if other not in shorter and error > max(1.001 * box["leeway"], 0.0):
                        cases.append((name, form.format(f"{other:f}")))
    assert len(cases) > 1500
    # One that happens to be right to two digits is asked for more.
    passed = [case for case in judge(cases) if case[2] != "wrong"]
    assert [case for case in passed if "Give at least three digits" not in case[3]] == []


def test_a_unit_of_another_kind_is_refused_by_name(judge):
    cases = []
    for name, box in BOXES.items():
        own = "".join(SPELLINGS[box["unit"]]).replace("a month", "")
        for unit in FOREIGN:
            if unit not in own and (unit, box["unit"]) != ("spares", "pumps"):
                cases.append((name, f"{box['printed']:g} {unit}"))
    for name, text, kind, words in judge(cases):
        assert kind == "wrong" and f"not “{text.split()[1]}”" in words, (name, text, words)


def test_euros_are_not_thousands_of_euros(judge):
    in_thousands = [name for name, box in BOXES.items() if box["unit"].startswith("k€")]
    for *_, kind, words in judge([(name, f"{BOXES[name]['value']} €") for name in in_thousands]):
        assert kind == "wrong" and "factor of about 1,000" in words


def test_what_is_said_of_a_wrong_number_is_true(judge):
    rng = random.Random(34)
    cases = []
    for name, box in BOXES.items():
        factors = [
            1000,
            0.001,
            100,
            0.01,
            12,
            1 / 12,
            -1,
            *(rng.lognormvariate(0, 1) for _ in "abc"),
        ]
        for factor in factors * 3:
            number = rounded(box["value"] * factor * rng.uniform(0.97, 1.03), rng.randint(2, 5))
            cases += [(name, f"{number:f}"), (name, f"{number:f}".replace(".", ","))]
    checked = 0
    for name, text, _, words in judge(cases):
        value = BOXES[name]["value"]
        taken = re.search(r"We read that as (\S+)\.", words)
        number = float(taken[1] if taken else text.replace(",", "."))
        truths = {
            "too high": number > value,
            "too low": number < value,
            "too rough": number == approx(value, rel=0.34),
            "It is close": number == approx(value, rel=0.05),
            "check the sign": number == approx(-value, rel=0.021),
            "one minus": number == approx(1 - value, rel=0.021),
        }
        for factor in (12, 100, 1000):
            nearby = [approx(value * factor, rel=0.021), approx(value / factor, rel=0.021)]
            truths[f"factor of about {factor:,}."] = number in nearby
        said = [truth for phrase, truth in truths.items() if phrase in words]
        assert all(said), (name, text, words)
        checked += len(said)
    assert checked > 3000


def test_a_comma_is_read_in_the_likelier_way_and_the_reader_is_told(judge):
    ((*_, words),) = judge([("1.2 0", "9,769")])
    assert "We read that as 9.769. It is too low." in words
    ((*_, words),) = judge([("7.3 0", "9,769")])
    assert words == "Right. We read that as 9.769."


def test_a_slider_reads_its_box_in_the_same_way(visit):
    page = visit("book/explorer.html")
    for name, text, wanted in [
        ("new_cost", "€12,500", 12.5),
        ("stock_holding_cost", "2.4 k€ a year", 0.2),
        ("remanufacture_rate", "1/2.5 per month", 0.4),
        ("fleet_size", "1 000 pumps", 1000),
        ("new_cost", "24 months", 12.5),
    ]:
        type_in(page, **{name: text})
        assert setting(page, name) == wanted
    assert "does not take “months”" in page.inner_text(".inputs")
