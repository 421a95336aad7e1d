"""The exam that `make exam` writes, with a problem for each of the guide's outcomes.

Each key is worked by the formulas that a student has, from the rounded numbers on the paper.
"""
