import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
PINS = dict(re.findall(r"^(.+?)==(\S+)", (ROOT / "constraints.txt").read_text("utf-8"), re.M))


def test_a_built_wheel_works_outside_the_checkout(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "pss_core", source / "pss_core")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", "install", *options, source], check=True)
    script = (
        "import pss_core as p; print(p.optimize(p.paper.example()).policy.base_stock, p.__file__)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=site, text=True)
    assert printed.startswith(f"12 {site.resolve()}")
    assert (site / "pss_core" / "py.typed").exists()
    assert (site / "pss_core" / "histories" / "sample_log.csv").exists()


def test_the_conda_environment_follows_pyproject():
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    assert python.removeprefix("python=") == PROJECT["requires-python"].removeprefix(">=")
    constraints, package = pip["pip"]
    assert constraints == "-c constraints.txt"
    extras = re.fullmatch(r"-e \.\[(.*)\]", package)[1].split(",")
    assert {"book", "test"} <= set(extras) <= set(PROJECT["optional-dependencies"])


def test_every_requirement_is_pinned():
    required = sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"])
    assert {re.match(r"[\w-]+", requirement)[0] for requirement in required} <= PINS.keys()


def test_the_pins_let_binder_keep_its_notebook():
    version = PINS["jupyterlab"].split(".")[:2]
    assert tuple(map(int, version)) < (4, 5)


@pytest.mark.skipif(os.name == "nt" or not shutil.which("make"), reason="needs a Unix make")
@pytest.mark.parametrize("venv_exists", [False, True])
@pytest.mark.parametrize("minor", range(10, 16))
def test_make_takes_just_the_pythons_that_the_readme_names(tmp_path, minor, venv_exists):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    # It claims the version when run with -c, and fails any real work in a way that we can see.
    python = tmp_path / (".venv/bin/python" if venv_exists else "python")
    python.parent.mkdir(parents=True, exist_ok=True)
    python.write_text(
        f'#!/bin/sh\n[ "$1" = -c ] || {{ echo accepted; exit 1; }}\n'
        f'exec "{sys.executable}" -c "import sys; sys.version_info = (3, {minor}, 0); $2"\n'
    )
    python.chmod(0o755)
    command = ["make", "book", f"PYTHON={python}"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    named = re.search(r"Python 3\.(\d+) to 3\.(\d+)", readme)
    if int(named[1]) <= minor <= int(named[2]):
        assert "accepted" in result.stdout.split()
    else:
        assert "accepted" not in result.stdout.split()
        assert f"{named[0]}, and this is 3.{minor}" in result.stderr
        assert "make PYTHON=" in result.stderr
