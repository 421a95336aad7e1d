"""Record what a release promises. In its checkout, after `make book`: `python record.py COMMIT`."""

import gzip
import importlib
import json
import pickle
import pkgutil
import re
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import held
import pandas as pd
import surface
from scipy import stats

import pss_core as pss
from pss_core import notebook, planning, plots

HERE, SITE = Path(__file__).parent, Path("_build", "html")


def public_names():
    modules = pss, pss.examples, pss.paper, plots, notebook
    values = {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}
    for result in (planning.Plan, planning.Outlook, planning.Forecast):
        values[f"pss_core.planning.{result.__name__}"] = result
    return {path: value for path, value in values.items() if not isinstance(value, type(pss))}


def interface():
    names = public_names()
    inside = [each.name for each in pkgutil.iter_modules(pss.__path__, "pss_core.")]
    modules = [importlib.import_module(name) for name in ["pss_core", *inside] if "._" not in name]
    by_name = {path.rpartition(".")[2]: value for path, value in names.items()}
    return {
        "names": {path: surface.describe(value) for path, value in names.items()},
        "paths": {m.__name__: sorted(by_name.keys() & vars(m).keys()) for m in modules},
        "star_imports": {m.__name__: m.__all__ for m in modules},
        "make_targets": re.search(r"\.PHONY:(.*)", Path("Makefile").read_text("utf-8"))[1].split(),
        "pages": list(pages()),
    }


def pages():
    paths = sorted([*SITE.glob("book/**/*.html"), *SITE.glob("*.html")])
    return {path.relative_to(SITE).as_posix(): path.read_text("utf-8") for path in paths}


def anchors():
    """Return each page's sections, its named spans and, in the API, its entries."""
    pattern = r'<(?:section|span|dt class="sig [^"]*") id="([^"]+)"'
    articles = {page: re.findall(r"(?s)<article.*</article>", t) for page, t in pages().items()}
    found = {page: re.findall(pattern, "".join(text)) for page, text in articles.items()}
    return {page: names for page, names in found.items() if names and page.startswith("book/")}


def copied_notebook(commit):
    cells = json.loads(Path("book", "your_own_fleet.ipynb").read_bytes())["cells"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    title = f'The code of "Your own fleet" as released at {commit}. People run copies'
    return "\n# %%\n".join([f'"""{title}, so never edit it."""\n\n# fmt: off', *code]) + "\n"


def stored_objects():
    watched = replace(pss.examples.pumps(), job_time_cv=0.5)
    skipper = replace(watched.product, jumps=[[0, 0.6, 0.4], [0, 0, 1]])
    inspected = replace(watched, product=skipper, inspection_interval=6, inspection_cost=0.2)
    visits = pd.read_csv("tests/fitting/logs/pumps_skipping.csv")
    histories = pss.read_histories(visits[visits.unit.isin(visits.unit.unique()[:150])])
    found = pss.fit(histories, moves="found", skips=True)
    with warnings.catch_warnings(action="ignore", category=pss.DataWarning):
        doubted = pss.read_histories("tests/histories/logs/counts.csv")
    counted = pss.fit(pss.read_histories("tests/histories/logs/counts.csv", count="quantity"))
    best = pss.optimize(inspected)
    objects = {
        "watched": watched,
        "inspected": inspected,
        "watched_best": pss.optimize(watched),
        "inspected_best": best,
        "cycle": skipper.cycle([27, 11, 4]),
        "run": pss.simulate(inspected, best.policy, 2000),
        "found_fit": found,
        "counted_fit": counted,
        "doubted": doubted,
        "doubt": found.bootstrap(inspected, 20),
        "summary": found.summary(),
        "search": pss.paper.algorithm_2(pss.paper.example(), 10, 20),
    }
    objects |= planning_results()
    return objects | {"printed": {name: str(value) for name, value in objects.items()}}


def planning_results():
    pumps, policy = pss.examples.pumps(), pss.Policy(6, [36, 18, 9])
    ages, states = list(range(40)), [0, 0, 1, 2] * 10
    columns = dict(unit="pump", age="months", failed="failed", running_if=["in service"])
    log = pss.read_histories(
        pss.SAMPLE_FLEET_LOG, condition="vibration", cutoffs=[4.5, 7.1], **columns
    )
    words = dict(time_unit="month", currency="k€")
    return {
        "outlook": pss.outlook(pumps, policy, ages, states, within=3),
        "forecast": pss.forecast(pumps, policy, ages, states, period=1, periods=12),
        "plan": pss.plan(pumps, pss.fit(log), today=pss.Policy(6, [24]), **words),
        "plan_without_a_log": pss.plan(pumps),
    }


class RecipePickler(pickle.Pickler):
    """Stores a recipe for each SciPy law, so that the file does not depend on SciPy's version."""

    def persistent_id(self, value):
        if isinstance(getattr(value, "dist", None), stats.rv_continuous):
            return value.dist.name, tuple(map(float, value.args)), value.kwds


def as_json(value, depth, indent=""):
    """Return JSON with a line for each entry, down to `depth`."""
    if not depth or not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    inner = indent + "  "
    lines = [f'{inner}"{key}": {as_json(each, depth - 1, inner)}' for key, each in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


if __name__ == "__main__":
    (commit,) = sys.argv[1:]
    texts = {
        f"{commit}.json": as_json(interface(), 2) + "\n",
        f"{commit}_anchors.json": as_json(anchors(), 1) + "\n",
        f"{commit}_notebook.py": copied_notebook(commit),
        f"{commit}_assignment.json": held.returned_assignment(),
        f"{commit}_game.txt": held.result_line(SITE) + "\n",
    }
    for name, text in texts.items():
        with open(HERE / name, "x", encoding="utf-8", newline="\n") as file:
            file.write(text)
    with gzip.GzipFile(HERE / f"{commit}.pickle.gz", "xb", mtime=0) as file:
        RecipePickler(file).dump(stored_objects())
