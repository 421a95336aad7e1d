"""The mock exam, the paper tutorials and the labs' answers, which are pages of the site.

`markup` fills in their Markdown. Each of the other modules has the numbers for some pages, with
a function for each problem. It returns its `locals()`, so a page can quote any of them.
"""
