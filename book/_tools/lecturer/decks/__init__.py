"""The slide decks, whose sources are in `book/teaching/decks`.

A deck draws nothing and computes nothing. It names the figures, tables, equations, numbers and
questions that it wants, and they are taken from the chapters.
"""
