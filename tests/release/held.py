"""Make what a class holds after using a release: a returned assignment, and a game's result."""

import os
import shutil
import subprocess
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from playwright.sync_api import sync_playwright

ASSIGNMENTS = Path("_build", "assignments")


def returned_assignment():
    """Return the notebook of a student who fills each blank with the key's code, and runs it."""
    subprocess.run(["make", "assignment", "SEED=101"], check=True)
    own = nbformat.read(ASSIGNMENTS / "students" / "fleet-101.ipynb", as_version=4)
    key = nbformat.read(ASSIGNMENTS / "keys" / "key-101.ipynb", as_version=4)
    answers = {cell.id: cell.source for cell in key.cells}
    for cell in own.cells:
        cell.source = answers[cell.id].replace('name=""', 'name="Ada Byron"')
    NotebookClient(own, record_timing=False).execute()
    return nbformat.writes(own) + "\n"


def result_line(site):
    """Play ten years with a change of policy in the third, and return the game's result line."""
    program = shutil.which(os.environ.get("CHROMIUM", "chromium-headless-shell"))
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=program).new_page(reduced_motion="reduce")
        page.goto(f"{site.resolve().as_uri()}/book/game.html?code=class%20of%2026")
        for year in range(1, 11):
            if year == 3:
                for name, value in {"base_stock": "8", "t0": "never", "t1": "12.5"}.items():
                    page.locator(f"[name={name}_typed]").fill(value)
                    page.locator(f"[name={name}_typed]").press("Enter")
            page.locator("[name=run]").press("Enter")
        page.locator("[name=player]").fill("Ada Byron")
        return page.locator("[name=result]").input_value()
