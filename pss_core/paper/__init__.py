"""The paper as printed: its example, its numbers, Appendix A, and Algorithms I and II."""

from ._algorithms import Iteration, StockSearch, algorithm_1, algorithm_2, lambda_step
from ._appendix_a import appendix_a
from ._example import example, single_category
from ._printed import PRINTED

__all__ = [
    "PRINTED",
    "Iteration",
    "StockSearch",
    "algorithm_1",
    "algorithm_2",
    "appendix_a",
    "example",
    "lambda_step",
    "single_category",
]
