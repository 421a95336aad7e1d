"""The marks that a lecturer gives by hand, and what earns each band of them.

The key and the feedback pages both print these, so they are worded for either reader.
"""

from typing import NamedTuple

TASK_TITLES = {
    1: "Today's rule",
    2: "Today's stock",
    3: "Better thresholds",
    4: "The joint optimum",
    5: "Advice",
}


class Criterion(NamedTuple):
    task: int
    name: str
    bands: dict[int, str]  # under the highest mark of each, from the top down

    @property
    def marks(self) -> int:
        return max(self.bands)

    @property
    def heading(self) -> str:
        return f"task {self.task}: {self.name} (of {self.marks})"

    def band_of(self, mark: float) -> str:
        return self.bands[min(top for top in self.bands if top > mark - 1)]

    def ranges(self) -> dict[str, str]:
        """Return the bands under labels such as "6–8"."""
        tops = list(self.bands)
        bottoms = [below + 1 for below in tops[1:]] + [0]
        return {
            f"{bottom}–{top}" if bottom < top else f"{top}": self.bands[top]
            for bottom, top in zip(bottoms, tops, strict=True)
        }


CRITERIA = [
    Criterion(
        1,
        "integrals",
        {
            10: "Both integrals are right, with their limits, and the answer says why only "
            "state 0 counts and why P₀ has two factors.",
            8: "Both integrals have the right form, but one factor or limit is wrong, or "
            "nothing is explained.",
            5: "Only one integral is right, or both appear only as code.",
            2: "The integrals are missing, or are not areas under a survival curve.",
        },
    ),
    Criterion(
        2,
        "explanation",
        {
            10: "The answer says that the load is only a mean, because demands come in "
            "clusters, and that a stock-out costs far more than an idle spare. It uses "
            "the fleet's own numbers.",
            8: "The answer gives both reasons, the clusters and the prices, but without "
            "numbers.",
            5: "The answer gives only one of the two reasons, the clusters or the prices.",
            2: "The answer is missing, or says only that the search chose that stock.",
        },
    ),
    Criterion(
        3,
        "argument",
        {
            8: "The answer argues from equation (2d), or by trading working time between the "
            "states, that the best thresholds have equal hazards, so that one number "
            "fixes both. The steps of the loop are shown.",
            6: "The argument has a gap, or the steps of the loop are not shown.",
            4: "The answer states that the hazards must be equal, but does not say why.",
            1: "The answer is missing, or does not mention the hazards.",
        },
    ),
    Criterion(
        4,
        "explanation",
        {
            10: "The answer says which decision earns more, and why. It traces any change of "
            "stock to the change in M, and so in the load, or says why the stock stays "
            "the same.",
            8: "The answer explains the saving from the thresholds or the change of stock, "
            "but not both.",
            5: "The answer describes the split correctly, but gives no cause.",
            2: "The answer is missing, or contradicts the numbers above it.",
        },
    ),
    Criterion(
        5,
        "fair comparison",
        {
            5: "All four runs use common random numbers, the answer says why, and the costs "
            "come with their margins.",
            3: "The runs share their random numbers with no reason given, or differ in them "
            "but are judged by their margins.",
            1: "The runs are missing, or a winner is named from runs with different luck.",
        },
    ),
    Criterion(
        5,
        "stock-outs",
        {
            5: "The simulated stock-outs are set beside Erlang B's for both kinds of "
            "workshop, and the difference is put down to demand that is not Poisson.",
            3: "The comparison is made but not explained, or one kind of workshop is "
            "missing.",
            1: "There is no comparison with Erlang B.",
        },
    ),
    Criterion(
        5,
        "advice",
        {
            10: "Within 150 words, an owner learns the stock, both ages counted from new, the "
            "yearly cost, and one assumption to check, with the reason for checking it.",
            8: "An owner could act on it, but it is too long, or lacks the cost, the "
            "assumption or its reason.",
            5: "The policy is there, but in symbols, or with its ages unclear.",
            2: "The answer is missing, or recommends nothing.",
        },
    ),
]
