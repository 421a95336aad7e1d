"""The question bank that `make quiz` writes. None of it goes on the site.

`contents` lists the questions. Most are the book's own, asked of a fleet drawn from the seed.
"""
