"""Save a report, so that the file is either whole or left as it was."""

import os
import shutil
import uuid
from collections.abc import Sequence
from pathlib import Path

from ._blocks import Section
from ._excel import as_workbook
from ._html import as_html

_FORMS = {".html": as_html, ".htm": as_html, ".xlsx": as_workbook}


def save(sections: Sequence[Section], path: str | os.PathLike[str]) -> None:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {type(path).__name__}.")
    form = _FORMS.get(Path(path).suffix.lower())
    if not form:
        raise ValueError(f"path must end in .html or .xlsx, but it is {os.fspath(path)!r:.200}.")

    content = form(sections)
    target = Path(path).expanduser().resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    except OSError as error:
        advice = "Check that its folder exists and has room, and that no program has it open"
        raise OSError(error.errno, f"{error.strerror}. {advice}", os.fspath(path)) from error
    finally:
        if draft.exists():
            draft.unlink()
