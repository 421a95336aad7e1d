"""What a browser needs to run SymPy: Pyodide from its makers, and the libraries from the site."""

import base64
import io
import json
import zipfile
from functools import cache
from importlib import metadata, resources
from pathlib import Path

PYODIDE = "314.0.8"
ADDRESS = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE}/full/"
# The size of each file that it loads, in bytes.
RUNTIME = {
    "pyodide.mjs": 17_758,
    "pyodide.asm.mjs": 1_250_259,
    "pyodide.asm.wasm": 9_597_892,
    "python_stdlib.zip": 2_545_550,
    "pyodide-lock.json": 119_077,
}
LIBRARIES = ("sympy", "mpmath")
_PIECE = 500_000  # a script reports no progress, so the libraries come in many


def _folder_of(package: str) -> Path:
    return Path(str(resources.files(package)))


@cache
def _libraries() -> str:
    """Return the installed SymPy and mpmath as a zip, in base64."""
    packed = io.BytesIO()
    with zipfile.ZipFile(
        packed, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
    ) as archive:
        for folder in map(_folder_of, LIBRARIES):
            for path in sorted(folder.rglob("*.py")):
                name = path.relative_to(folder.parent)
                if not {"tests", "benchmarks"} & {*name.parts}:
                    archive.write(path, name)
    return base64.b64encode(packed.getvalue()).decode()


def bytes_to_fetch() -> int:
    return sum(RUNTIME.values()) + len(_libraries())


def licences() -> str:
    texts = []
    for name in LIBRARIES:
        (file,) = (
            file
            for file in metadata.files(name) or []
            if file.name == "LICENSE" and file.parts[0].endswith("-info")
        )
        texts.append(
            f"{name} {metadata.version(name)}\n\n{file.read_text('utf-8')}"
        )
    return "\n\n".join(texts)


def write(folder: Path) -> None:
    """Write scripts, because a page that is opened from a file may fetch nothing else."""
    text = _libraries()
    starts = range(0, len(text), _PIECE)
    for number, start in enumerate(starts):
        script = f'PYTHON.pieces[{number}] = "{text[start : start + _PIECE]}";\n'
        (folder / f"libraries-{number}.js").write_text(script, encoding="utf-8")
    contents = {
        "address": ADDRESS,
        "runtime": list(RUNTIME),
        "bytes": bytes_to_fetch(),
        "pieces": [None] * len(starts),
        "kernel": Path(__file__).with_name("page_kernel.py").read_text("utf-8"),
        "symbolic": (_folder_of("pss_core") / "symbolic.py").read_text("utf-8"),
    }
    script = f"const PYTHON = {json.dumps(contents)};\n"
    (folder / "contents.js").write_text(script, encoding="utf-8")
