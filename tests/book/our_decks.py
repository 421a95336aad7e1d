"""The rules for the decks that come with the book: they fill their hours and fit the screen.

A lecturer's own decks need not, so these tests run only with DECKS=ours, which `.ci/run` sets.
"""

import os

import pytest

MINUTES = {"slides": 90, "week1": 60, "week2": 60, "week3": 60, "week4": 60}

only_our_decks = pytest.mark.skipif(
    os.environ.get("DECKS") != "ours",
    reason="Set DECKS=ours to check the decks' minutes, notes and fit.",
)
each_deck = pytest.mark.parametrize("name", MINUTES)
