"""Follow the page "Run the book", with its own commands, in a new environment."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
CONDA = next(filter(None, map(shutil.which, ["conda", "mamba", "micromamba"])), None)
pytestmark = pytest.mark.skipif(os.name == "nt", reason="types the commands for macOS and Linux")


@pytest.fixture(autouse=True)
def a_students_terminal(folder, tmp_path, monkeypatch):
    monkeypatch.chdir(folder)
    for name in ("JUPYTER_PATH", "PYTHONPATH", "MAKEFLAGS"):
        monkeypatch.delenv(name, raising=False)
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    others = [place for place in os.get_exec_path() if not place.startswith(str(ROOT / ".venv"))]
    monkeypatch.setenv("PATH", os.pathsep.join(others))


def commands(heading):
    page = Path("book", "run_the_book.md").read_text(encoding="utf-8")
    block = re.search(rf"### {heading}\n\n```text\n(.*?)```", page, re.DOTALL)[1]
    return [shlex.split(line) for line in block.splitlines()]


def words(notebook):
    """Return all that a notebook says in its outputs."""
    outputs = [each for cell in json.loads(notebook)["cells"] for each in cell.get("outputs", [])]
    return "".join(
        "".join(each.get("text") or each["data"].get("text/markdown", "")) for each in outputs
    )


def assert_notebooks_run(python):
    for name in ("build_the_solver", "14_inspected"):
        path = Path("book", f"{name}.ipynb")
        command = [python, "-m", "nbconvert", "--execute", "--to", "notebook", "--stdout", path]
        assert words(subprocess.check_output(command)) == words(path.read_bytes()) != ""


def assert_jupyterlab_starts(command):
    with subprocess.Popen([*command, "--no-browser", "--allow-root"]) as server:
        try:
            for _ in range(120):
                time.sleep(0.5)
                assert server.poll() is None
                if launch := list(Path(os.environ["JUPYTER_RUNTIME_DIR"]).glob("jpserver-*.json")):
                    break
            time.sleep(1)  # until the file is whole
            found = json.loads(launch[0].read_bytes())
            address = f"{found['url']}api/contents/build_the_solver.ipynb?token={found['token']}"
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(address, timeout=60) as reply:
                assert json.load(reply)["type"] == "notebook"
        finally:
            server.terminate()


def test_with_pip():
    create, install, start = commands("With pip, on macOS or Linux")
    subprocess.run([os.environ.get("PYTHON", sys.executable), *create[1:]], check=True)
    subprocess.run(install, check=True)
    assert_jupyterlab_starts(start)
    assert_notebooks_run(start[0])


def test_the_commands_for_windows_are_the_same_but_for_the_paths():
    page = Path("book", "run_the_book.md").read_text(encoding="utf-8")
    windows, others, _ = re.findall(r"```text\n(.*?)```", page, re.DOTALL)
    assert windows == others.replace("python3", "py").replace(".venv/bin/", ".venv\\Scripts\\")


@pytest.mark.skipif(not CONDA, reason="needs conda, mamba or micromamba")
def test_with_conda(tmp_path, monkeypatch):
    create, activate, start = commands("With conda, on any system")
    assert f"name: {activate[-1]}\n" in Path("environment.yml").read_text(encoding="utf-8")
    prefix = tmp_path / "environment"
    subprocess.run([CONDA, *create[1:], "--yes", "--prefix", prefix], check=True)
    monkeypatch.setenv("CONDA_PREFIX", str(prefix))
    monkeypatch.setenv("PATH", str(prefix / "bin"), prepend=os.pathsep)
    assert_jupyterlab_starts(start)
    assert_notebooks_run(start[0])

    (packages,) = prefix.glob("lib/python3.??/site-packages")
    for name in ("jupyter_book", "matplotlib", "nbval", "numpy", "scipy", "sympy"):
        (installer,) = packages.glob(f"{name}-*.dist-info/INSTALLER")
        assert installer.read_text().strip() == "conda", name
    command = ["make", "--dry-run", "--file", ROOT / "Makefile", "book"]
    assert ".venv" not in subprocess.check_output(command, text=True)
