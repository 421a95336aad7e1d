import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import yaml
from packaging.requirements import Requirement

import pss_core as pss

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
    for log in ("sample_log.csv", "sample_fleet_log.csv"):
        assert (site / "pss_core" / "histories" / log).exists()


def test_the_version_is_the_same_everywhere():
    changelog = (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    assert pss.__version__ == PROJECT["version"] == re.search(r"^## (\S+)", changelog, re.M)[1]


def test_the_conda_environment_follows_pyproject():
    python, *named, _, pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    assert python.removeprefix("python=") == PROJECT["requires-python"].removeprefix(">=")
    option, *by_pip, package = pip["pip"]
    assert option == "--only-binary :all:"
    extras = re.fullmatch(r"-e \.\[(.*)\]", package)[1].split(",")
    assert extras == ["book", "test", "lab"]
    wanted = sum(map(PROJECT["optional-dependencies"].get, extras), PROJECT["dependencies"])
    required = {each.name: each.specifier for each in map(Requirement, wanted)}

    from_conda = dict(each.split("=") for each in named)
    libraries = {Requirement(each).name for each in PROJECT["dependencies"]}
    assert {"jupyter-book", "nbval", *libraries} <= from_conda.keys()
    for name, version in [*from_conda.items(), *(each.split("==") for each in by_pip)]:
        assert version == PINS[name] and version in required[name], name


def test_every_requirement_is_pinned():
    required = sum(PROJECT["optional-dependencies"].values(), PROJECT["dependencies"])
    assert {re.match(r"[\w-]+", requirement)[0] for requirement in required} <= PINS.keys()
