"""Find the zone of times that came with offsets, or were stored in UTC, so that both their clocks can be read."""

import datetime
import functools
import zoneinfo

import numpy as np
import pandas as pd

# Many zones share their rules; the best known of each kind is tried first.
_USUAL_ZONES = (
    *("Europe/Berlin", "Europe/London", "Europe/Athens", "Australia/Sydney", "Pacific/Auckland"),
    *("America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles"),
)
_HOUR, _DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)
_MAX_EAST = pd.Timedelta(hours=14)
_ON_TIME = 0.9  # the share of timestamps that must show a zone; the others may be strays


def in_zone(local: pd.DatetimeIndex, utc: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The times in a zone that has their offsets."""
    offsets, instants = local - utc, utc.tz_localize("UTC")
    firsts = np.flatnonzero(~offsets.duplicated())
    if len(firsts) == 1:
        return instants.tz_convert(datetime.timezone(offsets[0].to_pytimedelta()))
    for name in _zone_names():
        zone = zoneinfo.ZoneInfo(name)
        if all(instants[i].tz_convert(zone).utcoffset() == offsets[i] for i in firsts):
            zoned = instants.tz_convert(zone)
            if (zoned.tz_localize(None) == local).all():
                return zoned
    # No place has such a clock. Keep the one on which the spacing is even.
    is_daily = (local - local.normalize()).nunique() == 1 and local.nunique() == utc.nunique()
    return local if is_daily else instants


def without_zone(
    local: pd.DatetimeIndex, utc: pd.DatetimeIndex, zoned: pd.DatetimeIndex | None = None
) -> pd.DatetimeIndex:
    """Local time, unless a clock change would make its hours uneven: then the times keep a zone."""
    one_offset = (local - utc).nunique() <= 1
    one_time_of_day = (local - local.normalize()).nunique() <= 1
    if one_offset or (one_time_of_day and local.nunique() == utc.nunique()):
        return local
    return in_zone(local, utc) if zoned is None else zoned


def in_utc(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Times without a zone are taken to be in UTC."""
    return times.tz_localize("UTC") if times.tz is None else times.tz_convert("UTC")


def _says_utc(times: pd.DatetimeIndex) -> bool:
    return times.tz is not None and times.tz.utcoffset(None) == datetime.timedelta(0)


def _time_of_day(instants: pd.DatetimeIndex, zone: datetime.tzinfo) -> pd.TimedeltaIndex:
    local = instants.tz_convert(zone).tz_localize(None)
    return local - local.normalize()


def zones_behind_utc(times: pd.Index) -> list[datetime.tzinfo]:
    """The zones whose daylight saving explains why distinct times in UTC move by an hour in the course of a year."""
    if not isinstance(times, pd.DatetimeIndex) or not (times.tz is None or _says_utc(times)):
        return []
    instants = in_utc(times)
    in_day = _time_of_day(instants, datetime.UTC)
    shares = in_day.value_counts(normalize=True)
    if len(shares) < 2 or shares.iloc[: 2 * len(_USUAL_ZONES)].sum() < _ON_TIME:
        return []
    pair = shares.index[:2]
    if shares.iloc[:2].sum() >= _ON_TIME and abs(pair[0] - pair[1]) in (_HOUR, _DAY - _HOUR):
        zone = _zone_of_one_time(instants[in_day.isin(pair)], in_day[in_day.isin(pair)])
        if zone is not None:
            return [zone]
    return _zones_of_midnights(instants, in_day)


def _zone_of_one_time(instants: pd.DatetimeIndex, in_day: pd.TimedeltaIndex) -> datetime.tzinfo | None:
    """Any zone in which all are midnights; or else a usual one in which they share a time, as closing prices do."""
    examples = instants[~in_day.duplicated()].tolist()
    for zone in map(zoneinfo.ZoneInfo, _zone_names()):
        may_fit = all(example.tz_convert(zone).time() == datetime.time(0) for example in examples)
        if may_fit and (_time_of_day(instants, zone) == pd.Timedelta(0)).all():
            return zone
    return next((zone for zone in _usual_zones() if _time_of_day(instants, zone).nunique() == 1), None)


def _zones_of_midnights(instants: pd.DatetimeIndex, in_day: pd.TimedeltaIndex) -> list[datetime.tzinfo]:
    """For a panel from several places: the usual zones that each have midnights in summer and in winter."""
    zones = []
    is_explained = in_day.isin([pd.Timedelta(0)])
    for zone in _usual_zones():
        is_midnight = _time_of_day(instants, zone) == pd.Timedelta(0)
        if in_day[is_midnight].nunique() > 1:
            zones.append(zone)
            is_explained |= is_midnight
    return zones if is_explained.all() else []


def fixed_zone_of_midnights(times: pd.Index) -> datetime.tzinfo | None:
    """East of Greenwich, local midnight is on the day before in UTC, even without daylight saving."""
    if not isinstance(times, pd.DatetimeIndex) or not _says_utc(times):
        return None
    in_day = _time_of_day(times, datetime.UTC).unique()
    if len(in_day) != 1 or _DAY - in_day[0] > _MAX_EAST or in_day[0] != in_day[0].floor("15min"):
        return None
    return datetime.timezone((_DAY - in_day[0]).to_pytimedelta())


def _usual_zones() -> list[datetime.tzinfo]:
    return [zoneinfo.ZoneInfo(name) for name in _zone_names()[: len(_USUAL_ZONES)]]


@functools.cache
def _zone_names() -> tuple[str, ...]:
    known = {name for name in zoneinfo.available_timezones() if "/" in name}
    return (*(name for name in _USUAL_ZONES if name in known), *sorted(known))
