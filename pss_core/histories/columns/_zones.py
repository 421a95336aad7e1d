"""Put dates on one time line. Those with no time zone take the zone of the log's others."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._support.checks import Array
from ..._support.markdown import code

DAY = 86_400


class Stamps(NamedTuple):
    """Seconds since 1970 on the wall clock, and ahead of UTC. That is NaN, or None, if unknown."""

    wall: Array
    offset: Array | None


def stamps_of(stored: Any) -> Stamps:
    """Read dates that pandas holds as such."""

    def seconds(naive: pd.DatetimeIndex) -> Array:
        return np.asarray((naive.to_numpy() - np.datetime64(0, "s")) / np.timedelta64(1, "s"))

    dates = pd.DatetimeIndex(stored)
    wall = seconds(dates.tz_localize(None))
    if not dates.tz:
        return Stamps(wall, None)
    in_utc = seconds(dates.tz_convert(None))
    return Stamps(wall, np.round(wall - in_utc))


def written_offsets(texts: Array) -> Array:
    """Return the seconds that each text's closing +0100 or +01:00 stands for."""
    closings = [text[-6:].replace(":", "")[-5:] for text in texts]
    codes, distinct = pd.factorize(np.array(closings))

    offsets = []
    for closing in distinct:
        sign, hours, minutes = closing[0], closing[1:3], closing[3:]
        offsets.append(3600 * int(sign + hours) + 60 * int(sign + minutes))
    return np.asarray(np.array(offsets)[codes])


class Zone:
    """The named zone of a DataFrame's dates, or else the offsets that were written in the log."""

    def __init__(self, columns: dict[str, pd.Series], stamps: dict[str, Stamps]) -> None:
        self._named = _named_zone(columns)
        self._wall, self._offset = _with_offsets(stamps)
        #: Whether any date in the log has a zone.
        self.known = len(self._wall) > 0
        self.warnings: list[str] = []
        if not self.known:
            return

        for role, column in columns.items():
            bare = _without_zone(stamps[role])
            if bare.any():
                self.warnings.append(
                    f"Some dates have a time zone, but {code(column.name)} has none in row "
                    f"{code(column.index[bare.argmax()])}. Such dates were taken to be in "
                    "the zone of the others. Give every date a zone, or none."
                )

    def seconds(self, stamps: Stamps) -> Array:
        """Return seconds since 1970 in UTC, or by the wall clock if no date has a zone."""
        if not self.known:
            return stamps.wall

        offset = 0 if stamps.offset is None else stamps.offset
        seconds = stamps.wall - offset
        bare = _without_zone(stamps)
        if bare.any():
            seconds[bare] = self._localised(stamps.wall[bare])
        return np.asarray(seconds)

    def _localised(self, wall: Array) -> Array:
        if self._named is None:  # the offset of the nearest date that has one
            order = self._wall.argsort()
            ranks = np.interp(wall, self._wall[order], np.arange(len(order)))
            nearest = order[ranks.round().astype(int)]
            return np.asarray(wall - self._offset[nearest])

        # An hour that the clocks show twice is taken to be in summer time.
        dates = pd.DatetimeIndex(wall.astype("datetime64[s]"))
        summer = np.ones(len(wall), bool)
        local = dates.tz_localize(self._named, ambiguous=summer, nonexistent="shift_forward")
        whole_seconds = stamps_of(local.tz_convert(None)).wall
        return np.asarray(whole_seconds + wall % 1)


def _named_zone(columns: dict[str, pd.Series]) -> Any:
    """Return the first zone that pandas holds with a column, or None."""
    for column in columns.values():
        if column.dtype.kind == "M":
            zone = pd.DatetimeIndex(column.iloc[:1]).tz
            if zone:
                return zone
    return None


def _with_offsets(stamps: dict[str, Stamps]) -> tuple[Array, Array]:
    """Return the wall-clock time and the offset of every date that has an offset."""
    zoned = [np.array(each) for each in stamps.values() if each.offset is not None]
    wall, offset = np.hstack([np.empty((2, 0)), *zoned])
    known = ~np.isnan(offset)
    return wall[known], offset[known]


def _without_zone(stamps: Stamps) -> Array:
    unknown = True if stamps.offset is None else np.isnan(stamps.offset)
    return np.asarray(~np.isnan(stamps.wall) & unknown)
