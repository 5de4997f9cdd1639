"""Which test decided d, in words."""

import numpy as np

from skgacf._arma.features.stationarity import ADF_CRITICAL, KPSS_CRITICAL, Differencing, Steps


def _verdict(kpss: float, adf: float) -> str:
    if np.isnan(kpss):
        return "too little is left to test."
    if kpss <= KPSS_CRITICAL:
        return f"KPSS = {kpss:.3f} is not above {KPSS_CRITICAL}, so the series passes as stationary."
    rejection = f"KPSS = {kpss:.3f} is above {KPSS_CRITICAL}"
    if np.isnan(adf):
        return f"{rejection}, so the series is differenced."
    dickey_fuller = f"augmented Dickey-Fuller = {adf:.2f}"
    if adf < ADF_CRITICAL:
        return f"{rejection}, but {dickey_fuller} is below {ADF_CRITICAL:g}, which rules out a unit root."
    return f"{rejection} and {dickey_fuller} is not below {ADF_CRITICAL:g}, so the series is differenced."


def reasons_for_d(steps: Steps, differencing: Differencing) -> tuple[str, ...]:
    """A sentence for each round of tests on a chunk's first series."""
    d = int(steps.d[0])
    if differencing.d is not None:
        return (f"d = {d} was given.",)
    first_stage = "After the seasonal difference" if steps.D[0] else "As given"
    sentences = []
    for k in range(min(d + 1, differencing.max_d)):
        stage = f"With d = {k}" if k else first_stage
        sentences.append(f"{stage}: {_verdict(steps.kpss[k, 0], steps.adf[k, 0])}")
    if d == differencing.max_d:
        sentences.append(f"max_d = {d} allows no further difference.")
    return tuple(sentences)
