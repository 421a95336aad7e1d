"""What commit 131b377 released. Its record is never edited: a later release only adds to it."""

import gzip
import importlib
import json
import pickle
import pkgutil
import re
import runpy
from dataclasses import replace
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
import surface
import yaml
from pytest import approx
from scipy import stats

import pss_core as pss

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
RELEASE = json.loads((HERE / "131b377.json").read_bytes())
HOMES = {path.rpartition(".")[2]: path for path in RELEASE["names"]}


def assert_takes_the_old_calls(old, new):
    old_places, new_places = ([each for each in side if each[0] != "*"] for side in (old, new))
    assert new_places[: len(old_places)] == old_places
    assert set(old) <= set(new)
    assert all("=" in added for added in set(new) - set(old))


@pytest.mark.parametrize("path", RELEASE["names"])
def test_a_name_keeps_its_arguments_defaults_and_fields(path):
    old, new = RELEASE["names"][path], surface.describe(pkgutil.resolve_name(path))
    assert_takes_the_old_calls(old.get("arguments", []), new.get("arguments", []))
    for name, arguments in old.get("methods", {}).items():
        assert_takes_the_old_calls(arguments, new["methods"][name])
    fields = old.get("fields", [])
    assert new.get("fields", [])[: len(fields)] == fields
    assert set(old.get("bases", [])) <= set(new.get("bases", []))
    for place, keys in old.get("keys", {}).items():
        assert set(keys) <= set(new["keys"][place])
    assert new.get("value") == old.get("value")


@pytest.mark.parametrize("path", RELEASE["paths"])
def test_a_module_still_gives_each_name_that_it_gave(path):
    module = importlib.import_module(path)
    for name in RELEASE["paths"][path]:
        assert getattr(module, name) is pkgutil.resolve_name(HOMES[name])
    assert set(RELEASE["star_imports"][path]) <= set(module.__all__)


def test_the_results_that_notebooks_unpack_keep_their_length(example):
    assert len(vars(pss.optimize(example).cost_parts)) == 5
    assert len(vars(example.product.cycle([1, 1, 1]))) == 2


def test_every_make_target_is_there():
    makefile = (ROOT / "Makefile").read_text(encoding="utf-8")
    assert set(RELEASE["make_targets"]) <= set(re.findall(r"^([\w-]+):", makefile, re.MULTILINE))
    assert all(f"$({name})" in makefile for name in ("PYTHON", "NOTEBOOKS", "SEED", "ONLY"))


def test_every_page_is_still_in_the_book():
    """The browser's tests look for the same addresses in the built site."""
    contents = yaml.safe_load((ROOT / "_toc.yml").read_bytes())
    listed = [page["file"] for part in contents["parts"] for page in part["chapters"]]
    generated = ["index", "genindex", "search", "book/teaching/slides"]
    assert set(RELEASE["pages"]) <= {f"{n}.html" for n in [contents["root"], *listed, *generated]}


@pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")
def test_a_copy_of_your_own_fleet_gives_its_answer(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = runpy.run_path(str(HERE / "copied_notebook.py"))
    plt.close("all")
    assert pss.System(names["PRODUCT"], **names["FLEET"]) == pss.examples.pumps()
    answer = "\n".join(map(str, names["paragraphs"]))
    assert "| 1: 4.5 to below 7.1 | at age 9.79 | at age 5.78 | at age 14.1 |" in answer
    assert "Keep **10** (95% interval: 8 to 11)" in answer
    assert "**10.6 k€ per month**" in answer and "10.539 ± 0.034" in answer


class ReleasedPickle(pickle.Unpickler):
    """The file holds a recipe for each SciPy law, so that it does not depend on SciPy's version."""

    def persistent_load(self, recipe):
        name, args, kwds = recipe
        return getattr(stats, name)(*args, **kwds)


def test_inputs_and_results_that_the_release_pickled_still_work():
    with gzip.open(HERE / "131b377.pickle.gz") as file:
        old = ReleasedPickle(file).load()
    system, best, fitted = old["system"], old["best"], old["fit"]
    assert pss.optimize(system).cost_rate == approx(best.cost_rate, rel=1e-12)
    assert vars(system.product.cycle([0.5, 0.07, 0.01])) == approx(vars(old["cycle"]), rel=1e-12)
    run = pss.simulate(system, best.policy, 2000)
    assert run.cost_rate.mean == approx(old["run"].cost_rate.mean, rel=1e-9)
    assert pss.fit(fitted.histories).link == approx(fitted.link, rel=1e-9)
    assert fitted.bootstrap(system, 20).cost_rate == approx(old["doubt"].cost_rate, rel=1e-9)
    assert old["summary"].text.startswith("| Fit |") and old["search"].best.policy.base_stock == 12
    with pytest.raises(ValueError, match="shape=1"):
        pss.optimize(replace(system, product=old["unworn"].product))
    with pytest.raises(ValueError, match="Read the log again"):
        pss.fit(fitted.histories, moves="found")
