"""The game's result line: what goes in comes out, whatever a chat or mail does to it."""

import math
import random
import re
import textwrap
from pathlib import Path

import pytest

PAGE = "book/teaching/game_in_class.html"
OLD_LINE = (Path(__file__).parents[2] / "release" / "530c968_game.txt").read_text("utf-8").strip()
# Students hold lines like this one, so it must never be edited, and must always be read.
KEPT_LINE = (
    "pumps2-Zo1cemy-O1cwBrien-1cocg44-"
    "0pecux0ahbef5efywefbahltgahahahbtla9aagddksaagddksbbbbbbbxk905"
)
KEPT_GAME = {
    "name": "Zoë O'Brien 李",
    "code": "class of 26",
    "decisions": [{"stock": 4, "thresholds": [36, 36, 36]}] * 2
    + [{"stock": 8, "thresholds": [math.inf, 12.5, 12.5]}] * 8,
}
NAMES = [
    *("Ada", "Anne-Marie d'Arc", "José Núñez", "Александр Петров", "王小明", "김민준"),
    *("محمد علي", "प्रिया शर्मा", "👩‍🔬 Kim 🏴󠁧󠁢󠁷󠁬󠁳󠁿", "<b>*Bo*</b> _x_ :) @all", "007", "0 1 - 0"),
    *("pumps2-Al-0", "pumps-1 | x", "www.example.com"),
]
CODES = ["4821", "monday", "Class of '26", "月曜日 🎲", "a|b%20"]


def any_game(rng):
    """Return a game with any of the decisions that the sliders and their boxes allow."""

    def age():
        typed = [round(rng.uniform(0, 60), rng.randint(1, 10)), 1 / 3, 1.5e-7]
        return rng.choice([rng.randint(0, 60), rng.choice([0, 60, math.inf]), rng.choice(typed)])

    decisions = []
    for _ in range(10):
        first, *others = sorted((age() for _ in range(3)), reverse=True)
        fresh = {"stock": rng.randint(0, 16), "thresholds": [max(first, 1), *others]}
        decisions.append(rng.choice([fresh, fresh, *decisions[-1:]]))
    return {"name": rng.choice(NAMES), "code": rng.choice(CODES), "decisions": decisions}


def ordinary_game(rng, name, code="4821"):
    """Return the game of a player who sets all four sliders, and then moves two each year."""
    ranges = [(3, 14), (24, 44), (9, 24), (0, 9)]
    settings = [rng.randint(*ends) for ends in ranges]
    decisions = []
    for _ in range(10):
        decisions.append({"stock": settings[0], "thresholds": settings[1:]})
        for k in rng.sample(range(4), 2):
            settings[k] = rng.randint(*ranges[k])
    return {"name": name, "code": code, "decisions": decisions}


def lines_of(page, games):
    return page.evaluate("games => games.map(ResultLine.write)", games)


def entries_in(page, texts):
    return page.evaluate("texts => texts.map(ClassLines.read)", texts)


def games_in(page, text):
    (entries,) = entries_in(page, [text])
    return [{field: entry.get(field) for field in KEPT_GAME} for entry in entries]


def mailed(text, width, quote="> ", **options):
    return textwrap.fill(text, width, initial_indent=quote, subsequent_indent=quote, **options)


@pytest.fixture
def page(visit):
    return visit(PAGE)


def test_the_kept_line_is_still_written_and_read(page):
    assert lines_of(page, [KEPT_GAME]) == [KEPT_LINE]
    assert games_in(page, KEPT_LINE) == [KEPT_GAME]


def test_any_game_comes_back_exactly_from_any_surroundings(page):
    rng = random.Random(1)
    games = [any_game(rng) for _ in range(150)]
    lines = lines_of(page, games)
    assert all(re.fullmatch(r"pumps2(-[A-Za-z0-9]+)+", line) for line in lines)
    ways = [
        lambda line: f"Someone Else\n10:15 AM\n{line}\n\nI changed pumps 2-3 times!\n",
        lambda line: f"[1/2/27, 10:15] Bo: P{line[1:]}.\n",
        lambda line: f'2027-01-02,"{line}",yes\n',
        lambda line: f"{line}10:15 AM(edited)",
        lambda line: line,
        lambda line: mailed(line, rng.randint(8, 76), rng.choice(["", "> ", ">> "])) + "\n",
        lambda line: line.replace("-", "\N{NON-BREAKING HYPHEN}\N{ZERO WIDTH SPACE}") + " ",
    ]
    for way in ways:
        assert games_in(page, "".join(map(way, lines))) == games


def test_an_ordinary_line_is_too_short_for_mail_to_wrap(page):
    rng = random.Random(2)
    lines = lines_of(page, [ordinary_game(rng, "Ada Lovelace") for _ in range(100)])
    assert max(map(len, lines)) < 76


def test_a_line_with_any_one_slip_is_reported_and_never_read(page):
    rng = random.Random(3)
    (line,) = lines_of(page, [ordinary_game(rng, "Ada Lovelace")])
    slips = set()
    for k in range(len(line)):
        slips.add(line[:k] + line[k + 1 :])
        slips.add(line[:k] + line[k + 1 : k + 2] + line[k] + line[k + 2 :])
        slips.update(line[:k] + typo + line[k + 1 :] for typo in rng.sample("abeiz0129-?", 4))
    slips.update(line[:k] for k in range(len("pumps2-A"), len(line)))
    slips.update(line[k:] for k in range(1, line.index("-0")))
    slips = sorted(slip for slip in slips if slip.lower() != line.lower())
    found = entries_in(page, [f"{slip}\nGrace Hopper\n10:15 AM" for slip in slips])
    for slip, entries in zip(slips, found, strict=True):
        assert entries and all("fault" in entry for entry in entries), slip
        assert "Grace" not in entries[0]["name"]
        if slip.startswith("pumps2-Ada-Lovelace-0") or slip == line[1:]:
            assert [entry["name"] for entry in entries] == ["Ada Lovelace"]


def test_a_decision_that_the_game_does_not_allow_is_not_read(page):
    years = [(17, [9, 9, 9]), (4, [0, 0, 0]), (4, [9, 10, 0]), (4, [60.5, 9, 0])]
    games = [KEPT_GAME | {"decisions": [{"stock": c, "thresholds": t}] * 10} for c, t in years]
    assert all("fault" in entry for (entry,) in entries_in(page, lines_of(page, games)))


def test_an_old_line_is_read_wherever_mail_wraps_it(page):
    texts = [
        mailed(f"Ada: {OLD_LINE}", width, quote, break_on_hyphens=False)
        for width in range(24, 80)
        for quote in ("", "> > ")
    ]
    assert games_in(page, "\n".join(texts)) == [KEPT_GAME | {"name": "Ada"}] * len(texts)


def test_an_old_line_takes_its_name_only_from_words_beside_it(page):
    names = {
        "Ada {}": "Ada",
        '10:02\t"{}"\tKeen Kim': "Keen Kim",
        "[1/2/27, 10:15:07 AM] May O'Neil: {}": "May O'Neil",
        "Tue Nguyen — Today at 9:05 pm {}": "Tue Nguyen",
        "2027-01-02 10:15:00,王小明,{}": "王小明",
        "20261234 {}": "20261234",
        "10:15 AM {}": "",
        "{} Jan 2, 2027 10:15": "",
        "Ada\n10:15 AM\n{}\nBo": "",
        "8/never/12.5/12.5 8/nev\n{}": "",
        "mean loss 486 | 4/36/36/36 4/36 {}": "",
        "Bo: pumps-1 | monday | cost {}": "",
        "x" * 5000 + " {}": "",
        "Ivy {0} Jo {0}": "Jo",
    }
    found = entries_in(page, [text.format(OLD_LINE) for text in names])
    assert [entries[-1]["name"] for entries in found] == list(names.values())
    assert all("decisions" in entries[-1] for entries in found)


def test_an_old_line_that_cannot_be_read_says_why(page):
    reasons = {
        OLD_LINE[:-22]: "8 years",
        f"{OLD_LINE} 6/36/18/9": "11 years",
        OLD_LINE.replace("pumps-1", "pumps-2"): "other rules",
        OLD_LINE.replace("cost 1607 | ", ""): "scores is missing",
        OLD_LINE.replace("%20", "%E0"): "code is garbled",
        OLD_LINE.replace("4/36", "4/0"): "does not allow the decision 4/0/36/36",
        OLD_LINE.replace("4/36", "999999999/36"): "does not allow",
    }
    found = entries_in(page, [f"Bo {line}\n10:15 AM" for line in reasons])
    for (entry,), reason in zip(found, reasons.values(), strict=True):
        assert entry["name"] == "Bo" and reason in entry["fault"]
