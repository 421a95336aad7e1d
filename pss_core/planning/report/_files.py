"""Save a report, so that the file is either whole or left as it was."""

import errno
import os
import shutil
import stat
import uuid
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ._blocks import Section
from ._excel import as_workbook
from ._html import as_html

_FORMS = {".html": as_html, ".htm": as_html, ".xlsx": as_workbook}
_ADVICE = (
    "Check that its folder exists and has room, that you may write there, and that no program "
    "has the file open"
)


def save(sections: Sequence[Section], path: str | os.PathLike[str], log: str | None = None) -> None:
    """Write the report to `path`. `log` is the file that was read, which is never replaced."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, not {type(path).__name__}.")
    name = os.fspath(path)
    form = _FORMS.get(Path(path).suffix.lower())
    if not form:
        raise ValueError(f"path must end in .html or .xlsx, but it is {name!r:.200}.")
    if "\0" in name:
        raise ValueError(f"path cannot hold a null character, but it is {name!r:.200}.")

    # Unlike Path's methods, these leave an unknown user or a loop of links to fail as an OSError.
    target = Path(os.path.realpath(os.path.expanduser(name)))
    if log is not None and _is_same_file(target, log):
        raise ValueError(
            f"path {name!r} is the log that this plan was made from, and saving there would "
            "destroy its records. Choose another name."
        )
    _refuse_if_protected(target, name)

    try:
        _replace(target, form(sections))
    except OSError as error:
        # The original error names the draft, which the user has never heard of.
        raise OSError(error.errno, f"{error.strerror}. {_ADVICE}", name) from None


def _is_same_file(target: Path, log: str) -> bool:
    """Ask the file system, which sees through links, and knows whether letter case matters."""
    try:
        return target.samefile(log)
    except OSError:  # one of them is not there
        return False


def _refuse_if_protected(target: Path, name: str) -> None:
    """Renaming a draft needs only the folder's permission, so the file's own is checked here."""
    try:
        mode = target.stat().st_mode
    except FileNotFoundError:
        return
    except OSError as error:
        raise OSError(error.errno, f"{error.strerror}. {_ADVICE}", name) from None

    if not stat.S_ISREG(mode):
        number = errno.EISDIR if stat.S_ISDIR(mode) else errno.EEXIST
        raise OSError(number, "A folder or a special file has this name. Choose another", name)
    # An administrator has access to any file, so the mode counts too.
    if not mode & stat.S_IWUSR or not os.access(target, os.W_OK):
        reason = "The file is read-only, so it was kept. Choose another name, or make it writable"
        raise PermissionError(errno.EACCES, reason, name)


def _replace(target: Path, content: bytes) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        with suppress(OSError):  # it has been renamed, or could never be made
            draft.unlink()
