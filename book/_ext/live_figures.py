"""Tabulate M and Q for the site's live figures, and load their scripts where they are used."""

import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pss_core as pss
from building.live_scripts import OWN_SCRIPTS, scripts_of
from pss_core.product import cycle_table
from scipy import stats
from sphinx.application import Sphinx

EXAMPLE, PUMPS = pss.paper.example(), pss.examples.pumps()
_PAPER = EXAMPLE.product
PRODUCTS = {
    "The pumps": (
        PUMPS.product,
        "The book's pumps, with time in months and money in k€.",
    ),
    "The paper's": (
        _PAPER,
        "Risk grows with age, and 7.4-fold with each of two worse states.",
    ),
    "Mild wear": (
        replace(_PAPER, link=[1, 1.5, 3]),
        "As the paper's, but the worse states raise the risk only 1.5 and 3 times.",
    ),
    "Age only": (
        pss.Product(stats.weibull_min(4), [1]),
        "One state, and a life that ends sharply: Weibull of shape 4.",
    ),
    "Condition only": (
        replace(_PAPER, baseline=stats.expon(scale=10)),
        "The paper's states, with a baseline hazard that stays at 0.1.",
    ),
}
# Each slider's label and range.
INPUTS = {
    "fleet_size": ("Fleet size, <i>N</i>", 1, 1000),
    "remanufacture_cost": ("Remanufacturing cost, <i>C</i><sub>1</sub>", 1, 30),
    "new_cost": ("New cost, <i>C</i><sub>2</sub>", 2, 100),
    "failure_penalty": ("Failure penalty, <i>K</i>", 1, 500),
    "remanufacture_rate": ("Remanufacturing rate, <i>μ</i>", 0.5, 50),
    "stock_holding_cost": ("Shelf holding, <i>h<sub>S</sub></i>", 0.1, 100),
    "wip_holding_cost": ("Workshop holding, <i>h<sub>W</sub></i>", 0.1, 100),
}
# The pumps' rates are per month, so some of their sliders reach lower.
_PUMP_RANGES = {
    "remanufacture_rate": (0.05, 5),
    "stock_holding_cost": (0.01, 10),
    "wip_holding_cost": (0.01, 10),
}
_PUMP_UNITS = {
    "age": "months",
    "cost": "k€ a month",
    "remanufacture_cost": "k€",
    "new_cost": "k€",
    "failure_penalty": "k€",
    "remanufacture_rate": "a month",
    "stock_holding_cost": "k€ a month",
    "wip_holding_cost": "k€ a month",
}
# Where the moving fleet and the game start: a rule that ignores condition, with few spares.
POOR_POLICY = pss.Policy(4, [36, 36, 36])


def _rounded(values: Any, digits: int = 9) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values]


def _steps(low: float, high: float) -> list[float]:
    """Return every number of two significant digits in a range, so that round ones are hit."""
    return sorted(set(_rounded(np.geomspace(low, high, 5000), 2)))


def _fleet(
    system: pss.System, ages: tuple[float, float], ranges: dict[str, Any]
) -> dict[str, Any]:
    """Return a fleet's inputs, and the values that its sliders offer."""
    offers = {
        name: _steps(*ranges.get(name, ends)) for name, (_, *ends) in INPUTS.items()
    }
    offers["fleet_size"] = [x for x in offers["fleet_size"] if x.is_integer()]
    return {
        "inputs": {name: getattr(system, name) for name in INPUTS},
        "offers": offers,
        "ages": [0.0, *_steps(*ages), math.inf],
    }


def _pump() -> dict[str, Any]:
    """Return the pump's distributions, its curves P, and the policies that figures start from."""
    product, best = PUMPS.product, pss.optimize(PUMPS).policy
    stays, ages = [law.mean() for law in product.sojourns], np.arange(62.0)
    rng = np.random.default_rng(83)  # the nine pumps of chapter 2's still figure
    return {
        "shape": product.baseline.args[0],
        "scale": product.baseline.kwds["scale"],
        "link": product.link,
        "stays": stays,
        "shares": {
            "ages": ages.tolist(),
            "states": [_rounded(P) for P in product.state_probabilities(ages).T],
        },
        "nine": [
            {
                "stays": rng.exponential(stays).tolist(),
                "allowance": rng.exponential(),
            }
            for _ in range(9)
        ],
        "guess": [36, 18, 9],
        "poor": {
            "stock": POOR_POLICY.base_stock,
            "thresholds": POOR_POLICY.thresholds,
        },
        # Rounded, so that a game's code gives the same result from every build.
        "best": {
            "stock": best.base_stock,
            "thresholds": [round(age, 1) for age in best.thresholds],
        },
    }


def _curve(product: pss.Product) -> list[dict[str, Any]]:
    """Return points on the equal-hazard curve, close enough for a cost within 0.01%."""
    table = cycle_table(product)
    coarse = table.curve[0]
    ranks = np.interp(
        np.arange(0, len(coarse) - 0.999, 0.002), np.arange(len(coarse)), coarse
    )
    thresholds = table.thresholds(ranks)
    lengths, failures = table.on_curve(ranks).T
    travel = np.floor((np.log(lengths) + failures) / 0.004)
    kept = np.append(np.diff(travel) != 0, True) & (lengths > 0.005)
    # Where the curve has a corner, the optimum often sits on it.
    corners = (
        np.diff(thresholds == 0, axis=0) | np.diff(np.isinf(thresholds), axis=0)
    ).any(axis=1)
    kept |= (np.append(corners, False) | np.append(False, corners)) & (
        lengths > 0.005
    )
    rows = zip(
        _rounded(lengths[kept]),
        _rounded(failures[kept]),
        thresholds[kept],
        strict=True,
    )
    return [
        {"length": m, "failure": q, "thresholds": _rounded(t, 5)}
        for m, q, t in rows
    ]


def tables() -> dict[str, Any]:
    """Return all that the scripts need."""
    fleets = {
        "example": _fleet(EXAMPLE, (0.001, 3), {})
        | {"units": {"age": "", "cost": "per unit time"}},
        "pumps": _fleet(PUMPS, (0.1, 170), _PUMP_RANGES) | {"units": _PUMP_UNITS},
    }
    products = []
    for name, (product, about) in PRODUCTS.items():
        fleet = "pumps" if product is PUMPS.product else "example"
        # Each state adds its own share to M and Q, which prices a policy set by hand.
        shares = (
            cycle_table(product)
            .by_state(
                np.repeat([fleets[fleet]["ages"]], len(product.link), axis=0).T
            )
            .T
        )
        lengths, failures = (
            [_rounded(state) for state in share] for share in shares
        )
        oldest = float(product.baseline.isf(1e-6))
        facts = {
            "name": name,
            "about": about,
            "fleet": fleet,
            "oldest": oldest,
            "span": float(product.baseline.isf(0.3)),
            "curve": _curve(product),
        }
        products.append(facts | {"lengths": lengths, "failures": failures})
    return {
        "products": products,
        "fleets": fleets,
        "labels": {name: label for name, (label, *_) in INPUTS.items()},
        "pump": _pump(),
    }


def write_tables(app: Sphinx, error: Exception | None) -> None:
    if app.builder.format == "html" and not error:
        # A script, because a page opened from a file may not fetch JSON.
        script = f"const TABLES = {json.dumps(tables(), separators=(',', ':'))};\n"
        Path(app.outdir, "_static", "live", "tables.js").write_text(
            script, encoding="utf-8"
        )


def add_scripts(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    body = context.get("body", "")
    if figures := [name for name in OWN_SCRIPTS if f'data-live="{name}"' in body]:
        app.add_css_file("live/live.css")
        for script in scripts_of(figures):
            app.add_js_file(script)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("html-page-context", add_scripts)
    app.connect("build-finished", write_tables)
    return {"parallel_read_safe": True}
