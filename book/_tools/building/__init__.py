"""What building the book needs, apart from the Sphinx extensions in `book/_ext`.

These modules run the notebooks, and hold the questions and the checks that the pages offer. They
import nothing from `lecturer`.
"""
