import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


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
    python, _, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert python.removeprefix("python=") == PROJECT["requires-python"].removeprefix(">=")
    constraints, package = pip["pip"]
    assert constraints == "-c constraints.txt"
    extras = re.fullmatch(r"-e \.\[(.*)\]", package)[1].split(",")
    assert {"book", "test"} <= set(extras) <= set(PROJECT["optional-dependencies"])


def test_every_requirement_is_pinned():
    pinned = {line.split("==")[0] for line in (ROOT / "constraints.txt").read_text().splitlines()}
    required = sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"])
    assert {re.match(r"[\w-]+", requirement)[0] for requirement in required} <= pinned
