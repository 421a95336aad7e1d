"""The book's questions, each written once, as a function that works out its own numbers.

Called with no arguments, a function gives the question as the book asks it. A notebook names the
function in a cell's metadata, and `cells.fill` writes the question there.
"""
