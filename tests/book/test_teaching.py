import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from building import check_print
from chapters import printed
from lecturer import assignment, marks
from lecturer.marking import bands, expected
from lecturer.marking import fleets as marking_fleets

ROOT = Path(__file__).parents[2]


def test_each_seed_gives_its_own_fleet_and_only_the_key_has_answers(tmp_path):
    fleets = set()
    for seed in (0, 20240117):
        student, key = (nbformat.read(path, 4) for path in assignment.write(seed, tmp_path))
        assert student.cells[:3] == key.cells[:3]
        assert f"SEED = {seed} " in student.cells[2].source
        fleets.add(student.cells[2].outputs[0].data["text/markdown"])

        models = [cell for cell in key.cells if "model-answer" in cell.metadata.get("tags", [])]
        fleet = marking_fleets.of_seed(seed)
        right = expected.right_answers(fleet)
        assert f"(t/{fleet.scale})" in printed(models[0])
        assert f"we stop at {right['stock']}," in printed(models[1])
        assert f"t_0 = {right['t0']:.4f}"[:9] in printed(models[2])
        assert f"saves {right['saving']:.2f} " in printed(models[3])
        advice = re.findall(r"^> (.*)", printed(models[4]), re.MULTILINE)
        assert 60 < len(" ".join(advice).split()) <= 150
        for words in (band for each in bands.CRITERIA for band in each.bands.values()):
            assert words in "".join(cell.source for cell in key.cells)
        blanks = [cell for cell in student.cells[4:] if cell.cell_type == "code"]
        assert len(blanks) == 9 and not any(cell.outputs for cell in blanks)
        for cell in blanks:
            assert re.fullmatch(r"# Your answer|hand_in\((\w+=\.\.\.(, )?)+\)", cell.source)
        assert not re.search(
            "Key\\.|Model answer|[|] marks [|]|compressor", nbformat.writes(student)
        )

        key.cells = [cell for cell in key.cells if cell.cell_type == "code"]
        (tmp_path / f"{seed}").mkdir()
        nbformat.write(key, tmp_path / f"{seed}" / "solved.ipynb")
        assert [row[marks.TOTAL] for row in marks.rows(tmp_path / f"{seed}")] == [42]
    assert len(fleets) == 2


def test_a_key_that_disagrees_with_the_package_is_not_handed_out(tmp_path, monkeypatch):
    wrong = tmp_path / "assignment.ipynb"
    wrong.write_bytes(assignment.SOURCE.read_bytes().replace(b" - age / fleet.sojourns[0])", b")"))
    monkeypatch.setattr(assignment, "SOURCE", wrong)
    with pytest.raises(ValueError, match="seed 3, this does not hold: The key's M and Q"):
        assignment.write(3, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_without_tex_the_pdf_says_what_to_install(tmp_path):
    command = [sys.executable, ROOT / "book" / "_tools" / "check_tex.py"]
    without_tex = os.environ | {"PATH": str(tmp_path)}
    result = subprocess.run(command, env=without_tex, capture_output=True, text=True)
    assert result.returncode == 1 and "texlive-xetex" in result.stderr


def test_faults_in_print_are_noticed():
    log = (
        "Overfull \\hbox (3.1pt too wide)\nOverfull \\hbox (80.2pt too wide)\nMissing character: ₖ"
    )
    assert len(check_print.faults(log, r"\PYGZlt{}IPython.core.display.HTML object")) == 3
