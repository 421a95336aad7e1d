"""The names, targets and pages of each release, whose record is never edited."""

import importlib
import json
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import pytest
import surface
import yaml

import pss_core as pss

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
RELEASES = {path.stem: json.loads(path.read_bytes()) for path in sorted(HERE.glob("???????.json"))}


def each_entry(part):
    entries = [(commit, path) for commit, record in RELEASES.items() for path in record[part]]
    return pytest.mark.parametrize(("commit", "path"), entries)


def assert_takes_the_old_calls(old, new):
    old_places, new_places = ([each for each in side if each[0] != "*"] for side in (old, new))
    assert new_places[: len(old_places)] == old_places
    assert set(old) <= set(new)
    assert all("=" in added for added in set(new) - set(old))


@each_entry("names")
def test_a_name_keeps_its_arguments_defaults_and_fields(commit, path):
    old, new = RELEASES[commit]["names"][path], surface.describe(pkgutil.resolve_name(path))
    assert_takes_the_old_calls(old.get("arguments", []), new.get("arguments", []))
    for name, arguments in old.get("methods", {}).items():
        assert_takes_the_old_calls(arguments, new["methods"][name])
    fields = old.get("fields", [])
    assert new.get("fields", [])[: len(fields)] == fields
    assert set(old.get("bases", [])) <= set(new.get("bases", []))
    for place, keys in old.get("keys", {}).items():
        assert set(keys) <= set(new["keys"][place])
    assert new.get("value") == old.get("value")


@each_entry("paths")
def test_a_module_still_gives_each_name_that_it_gave(commit, path):
    release, module = RELEASES[commit], importlib.import_module(path)
    homes = {home.rpartition(".")[2]: home for home in release["names"]}
    for name in release["paths"][path]:
        assert getattr(module, name) is pkgutil.resolve_name(homes[name])
    assert set(release["star_imports"][path]) <= set(module.__all__)


def test_the_results_that_notebooks_unpack_keep_their_length(example):
    assert len(vars(pss.optimize(example).cost_parts)) == 5
    assert len(vars(example.product.cycle([1, 1, 1]))) == 2


@pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)
def test_every_make_target_is_there(release):
    makefile = (ROOT / "Makefile").read_text(encoding="utf-8")
    assert set(release["make_targets"]) <= set(re.findall(r"^([\w-]+):", makefile, re.MULTILINE))
    assert all(f"$({name})" in makefile for name in ("PYTHON", "NOTEBOOKS", "SEED", "ONLY"))


@pytest.mark.parametrize("release", RELEASES.values(), ids=RELEASES)
def test_every_page_is_still_in_the_book(release):
    """The browser's tests look for the same addresses in the built site."""
    contents = yaml.safe_load((ROOT / "_toc.yml").read_bytes())
    listed = [page["file"] for part in contents["parts"] for page in part["chapters"]]
    decks = [f"book/teaching/{path.stem}" for path in ROOT.glob("book/teaching/decks/*.md")]
    generated = ["index", "genindex", "search", *decks]
    assert set(release["pages"]) <= {f"{n}.html" for n in [contents["root"], *listed, *generated]}


@pytest.mark.parametrize("name", ["assignment", "quiz", "exam", "marks"])
def test_a_lecturers_script_still_starts_from_its_address(name, tmp_path):
    command = [sys.executable, ROOT / "book" / "_tools" / f"{name}.py"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.stderr.startswith(f"usage: make {name} ")
