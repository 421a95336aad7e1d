"""The course's name, code, lecturer and dates, from `book/teaching/course.toml`.

All of them are the lecturer's plain text, so whatever prints one must escape it.
"""

import datetime
import sys
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

FILE = Path(__file__).parents[2] / "teaching" / "course.toml"
_DETAILS = ("name", "code", "lecturer")
_OCCASIONS = ("week1", "week2", "week3", "week4", "assignment", "exam")


class SettingsError(ValueError):
    def __init__(self, fault: str) -> None:
        super().__init__(f"book/teaching/course.toml: {fault}")


@dataclass(frozen=True)
class Course:
    name: str
    code: str = ""
    lecturer: str = ""
    dates: dict[str, str] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return f"{self.code} {self.name}".strip()

    def byline(self, occasion: str = "", lead: str = "") -> str:
        """Return the lecturer and the occasion's date, after `lead`, as far as they are given."""
        date = self.dates.get(occasion)
        parts = [self.lecturer, f"{lead}{date}" if date else ""]
        return " · ".join(filter(None, parts))


def _as_text(key: str, value: object) -> str:
    if isinstance(value, str):
        return " ".join(value.split())
    if type(value) is datetime.date:
        return f"{value.day} {value:%B %Y}"
    raise SettingsError(f"put the value of {key} between quotation marks.")


def _texts(
    table: dict[str, Any], keys: tuple[str, ...], place: str
) -> dict[str, str]:
    for key in table:
        if key not in keys:
            raise SettingsError(
                f"{key!r} is not a setting. Those {place} are {', '.join(keys)}."
            )
    return {key: _as_text(key, value) for key, value in table.items()}


def read() -> Course:
    try:
        settings = tomllib.loads(FILE.read_text(encoding="utf-8-sig"))
    except FileNotFoundError:
        return Course("A Fleet and Its Spares")
    except OSError as error:
        raise SettingsError(f"it cannot be opened: {error.strerror}.") from None
    except UnicodeDecodeError:
        raise SettingsError("save it again, with the encoding UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise SettingsError(
            f'{error}. Each value goes between straight quotation marks, as in code = "OR 301". '
            "Within them, put a backslash before any quotation mark or backslash."
        ) from None
    dates = settings.pop("dates", {})
    if not isinstance(dates, dict):
        raise SettingsError("the dates go on lines of their own, below [dates].")
    details = _texts(settings, _DETAILS, "above [dates]")
    if not details.get("name"):
        raise SettingsError("the course needs a name.")
    return Course(**details, dates=_texts(dates, _OCCASIONS, "below [dates]"))


def stop_if_faulty() -> None:
    """End a command with the fault in the settings, which needs no traceback."""
    try:
        read()
    except SettingsError as error:
        sys.exit(str(error))
