"""Run the tests and the chapters in a new environment, on the newest or the oldest libraries."""

import json
import os
import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
# lifelines would hold pandas back, and the other two only lint.
LEFT_OUT = {"lifelines", "mypy", "ruff"}


def tools():
    """Return the test tools. Hypothesis keeps its pin, so that it draws the same examples."""
    pins = (ROOT / "constraints.txt").read_text(encoding="utf-8")
    wanted = set(PROJECT["optional-dependencies"]["test"]) - LEFT_OUT
    return [*sorted(wanted), re.search(r"^hypothesis==\S+", pins, re.MULTILINE)[0]]


def main(end, *paths):
    folder = ROOT / "_build" / end
    venv.create(folder, clear=True, with_pip=True, symlinks=os.name != "nt")
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    pip = [python, "-m", "pip"]
    floors = dict(requirement.split(">=") for requirement in PROJECT["dependencies"])

    # The package goes in alone, as a user's does, and the tools may then change none of that.
    exact = [f"{name}=={floor}" for name, floor in floors.items()] if end == "oldest" else []
    subprocess.run([*pip, "install", "-e", ROOT, *exact], check=True)
    listed = json.loads(subprocess.check_output([*pip, "list", "--format=json"]))
    got = [f"{each['name']}=={each['version']}" for each in listed if each["name"] in floors]
    subprocess.run([*pip, "install", *tools(), *got], check=True)

    print(f"Testing on Python {sys.version.split()[0]}, with {', '.join(got)}", flush=True)
    own_kernel = {
        "PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}",
        "JUPYTER_PATH": str(folder / "share" / "jupyter"),
    }
    command = [python, "-m", "pytest", "-n", "2", "-rs", *paths]
    return subprocess.run(command, cwd=ROOT, env=os.environ | own_kernel).returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
