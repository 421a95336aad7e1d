"""What the owner gives: the fleet with its costs, and a policy."""

from collections.abc import Sequence
from dataclasses import dataclass

from .._support import checks, markdown
from ..product import Product

_PARAMETERS = {
    "remanufacture_cost": "$C_1$",
    "new_cost": "$C_2$",
    "failure_penalty": "$K$",
    "remanufacture_rate": r"$\mu$",
    "stock_holding_cost": "$h_S$",
    "wip_holding_cost": "$h_W$",
}
_SECOND_CATEGORY = {
    "failed_remanufacture_cost": "$C_{12}$",
    "failed_remanufacture_rate": r"$\mu_2$",
}
_MAX_JOB_TIME_CV = 10


@dataclass(frozen=True)
class System(markdown.Shown):
    """A fleet of identical products whose replacements come from a remanufacturing loop.

    Use one time unit and one currency throughout.

    Parameters
    ----------
    product
        The product, a `Product`.
    fleet_size
        Number of products in service, N, from 1 to 10⁹.
    remanufacture_cost
        Cost of remanufacturing one return, C₁ (C₁₁ with two categories).
    new_cost
        Cost of a new product, bought when the stock is empty, C₂. It must exceed C₁.
    failure_penalty
        Cost of a failure on top of the replacement's cost, K.
    remanufacture_rate
        One over the mean remanufacturing time, μ (μ₁ with two categories).
    stock_holding_cost
        Cost per unit time of a spare on the shelf, h_S.
    wip_holding_cost
        Cost per unit time of a return being remanufactured, h_W.
    failed_remanufacture_cost, failed_remanufacture_rate
        C₁₂ and μ₂, if failed products are a category of their own. Give both or neither.
    job_time_cv
        Standard deviation of a remanufacturing time over its mean, from 0 to 10. The times
        are gamma: 0 makes them fixed, and 1 exponential, as in the paper. Only a simulation
        uses it, since Erlang B needs only the mean.
    inspection_interval
        Time between visits, Δ. Condition is then seen only at a product's ages Δ, 2Δ, …, and
        a policy's thresholds apply to the last reading. A failure is still seen at once. With
        `None`, condition is watched continuously, as in the paper. `evaluate` and `optimize`
        need exponential sojourns, and take up to 1,500,000 / n visits in the longest life, for
        n states. A simulation takes any sojourns, and up to 10¹⁵ visits.
    inspection_cost
        Cost of one visit to one product. A product that is due to go at the age of a visit
        goes without it.

    Examples
    --------
    >>> from pss_core import examples, optimize
    >>> pumps = System(examples.pumps().product, 40, 3, 9, 20, 0.5, 0.1, 0.06)
    >>> optimize(pumps).policy.base_stock
    10
    """

    product: Product
    fleet_size: int
    remanufacture_cost: float
    new_cost: float
    failure_penalty: float
    remanufacture_rate: float
    stock_holding_cost: float
    wip_holding_cost: float
    failed_remanufacture_cost: float | None = None
    failed_remanufacture_rate: float | None = None
    job_time_cv: float = 1.0
    inspection_interval: float | None = None
    inspection_cost: float = 0.0

    def __post_init__(self) -> None:
        checks.instance("product", self.product, Product)
        fleet_size = checks.whole_number("fleet_size", self.fleet_size, 1, checks.MAX_FLEET)
        object.__setattr__(self, "fleet_size", fleet_size)

        for name in [*_PARAMETERS, *self._second_category(), "job_time_cv", "inspection_cost"]:
            value = checks.number(name, getattr(self, name), positive=name.endswith("_rate"))
            object.__setattr__(self, name, value)
        if self.inspection_interval is not None:
            interval = checks.number("inspection_interval", self.inspection_interval, positive=True)
            object.__setattr__(self, "inspection_interval", interval)

        self._check_sense()

    def _second_category(self) -> list[str]:
        """Return the names of the second category's fields: both if they are given, or neither."""
        given = [name for name in _SECOND_CATEGORY if getattr(self, name) is not None]
        if len(given) == 1:
            (missing,) = _SECOND_CATEGORY.keys() - given
            raise ValueError(
                f"{given[0]} is given but {missing} is not. Give both for two categories of "
                "returns, or neither for one."
            )
        return given

    def _check_sense(self) -> None:
        """Refuse numbers that are valid, but make no sense for a fleet."""
        if self.inspection_interval is None and self.inspection_cost:
            raise ValueError(
                f"inspection_cost is {self.inspection_cost:g}, but there is no "
                "inspection_interval, so no visit is made. Give the time between visits, or "
                "inspection_cost=0 for a product that is watched continuously."
            )
        if self.job_time_cv > _MAX_JOB_TIME_CV:
            raise ValueError(
                f"job_time_cv must be at most {_MAX_JOB_TIME_CV}, not {self.job_time_cv:g}. It is "
                "the standard deviation of a job's time over its mean, so write 50% as 0.5."
            )
        if self.new_cost <= self.remanufacture_cost:
            raise ValueError(
                f"new_cost ({self.new_cost:g}) must exceed remanufacture_cost "
                f"({self.remanufacture_cost:g}), or the loop has no purpose. For a fleet that "
                "only buys new, give any lower remanufacture_cost and use base_stock=0."
            )

    def _repr_markdown_(self) -> str:
        rows = [*markdown.rows_of(self.product), ("fleet size, $N$", f"{self.fleet_size:,}")]
        for name, symbol in (_PARAMETERS | _SECOND_CATEGORY).items():
            value = getattr(self, name)
            if value is not None:
                words = name.replace("_", " ").replace("wip", "WIP")
                rows.append((f"{words}, {symbol}", f"{value:g}"))

        if self.job_time_cv != 1:
            rows.append(("job time, standard deviation over mean", f"{self.job_time_cv:g}"))
        if self.inspection_interval:
            rows.append((r"time between visits, $\Delta$", f"{self.inspection_interval:g}"))
            rows.append(("cost of a visit, $C_I$", f"{self.inspection_cost:g}"))
        return markdown.table(["System", "value"], rows)


@dataclass(frozen=True)
class Policy(markdown.Shown):
    """How many spares to keep in the loop, and when to replace a working product.

    Parameters
    ----------
    base_stock
        Spares on the shelf plus returns being remanufactured, c. It may be 0.
    thresholds
        Age at which to replace in each state, t₀ ≥ t₁ ≥ …, with t₀ above 0. Use 0 for
        "on entering the state" and `math.inf` for "only at failure". An inspected product
        goes when it reaches the age for its last reading, between visits too, or at the visit
        that finds it past the age for its new state.

    Examples
    --------
    >>> Policy(base_stock=10, thresholds=[27, 11, 0]).thresholds
    (27.0, 11.0, 0.0)
    """

    base_stock: int
    thresholds: Sequence[float]

    def __post_init__(self) -> None:
        base_stock = checks.whole_number("base_stock", self.base_stock, 0, checks.MAX_STOCK)
        object.__setattr__(self, "base_stock", base_stock)
        object.__setattr__(self, "thresholds", checks.thresholds(self.thresholds))

    def _rows(self) -> list[tuple[str, str]]:
        ages = list(map(markdown.age, self.thresholds))
        stock = ("base stock, $c$", f"{self.base_stock:,}")
        return [stock, *markdown.state_rows("replacement age in state {0}, $t_{{{0}}}$", ages)]

    def _repr_markdown_(self) -> str:
        return markdown.table(["Policy", "value"], self._rows())
