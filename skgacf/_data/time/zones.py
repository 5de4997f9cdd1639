"""Find the zone of times that came with offsets, so that both their clocks can be read."""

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


@functools.cache
def _zone_names() -> tuple[str, ...]:
    known = {name for name in zoneinfo.available_timezones() if "/" in name}
    return (*(name for name in _USUAL_ZONES if name in known), *sorted(known))
