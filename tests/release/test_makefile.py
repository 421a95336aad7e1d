"""Which Python, and which environment, the Makefile uses."""

import os
import re
import shutil
import subprocess
import sys
import venv
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.skipif(
    os.name == "nt" or not shutil.which("make"), reason="needs a Unix make"
)


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    for name in ("Makefile", "pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, tmp_path)
    for name in ("CONDA_PREFIX", "MAKEFLAGS"):
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize("venv_exists", [False, True])
@pytest.mark.parametrize("minor", range(10, 16))
def test_make_takes_just_the_pythons_that_the_readme_names(tmp_path, minor, venv_exists):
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


@pytest.mark.parametrize("made_for", ["this folder", "another folder", "something else"])
def test_make_uses_a_conda_environment_only_if_it_is_this_books(tmp_path, monkeypatch, made_for):
    prefix = tmp_path / "my envs" / "pss-book"
    venv.create(prefix, symlinks=True)
    (packages,) = prefix.glob("lib/python*/site-packages")
    (packages / "jupyter_book.py").touch()
    for name, folder in {"this folder": tmp_path, "another folder": tmp_path / "other"}.items():
        (folder / "pss_core").mkdir(parents=True)
        (folder / "pss_core" / "__init__.py").touch()
        if name == made_for:
            (packages / "editable.pth").write_text(str(folder))
    monkeypatch.setenv("CONDA_PREFIX", str(prefix))

    command = ["make", "--dry-run", "book", "test", "lab"]
    plan = subprocess.check_output(command, cwd=tmp_path, text=True)
    in_conda = made_for == "this folder"
    assert (str(prefix) in plan) == in_conda
    assert (".venv" in plan) == ("pip install" in plan) == (not in_conda)
