"""The embedded real series. All but the airline's published figures are public-domain data that statsmodels carries."""

from pathlib import Path

import pandas as pd


def _load(name: str, frequency: str) -> pd.DataFrame:
    frame = pd.read_csv(Path(__file__).with_name(f"{name}.csv"), index_col=0).astype(float)
    frame.index = pd.period_range(str(frame.index[0]), periods=len(frame), freq=frequency, name=frame.index.name)
    return frame


def load_sunspots() -> pd.Series:
    """Yearly sunspot numbers, 1700 to 2008, from the US National Geophysical Data Center (NOAA).

    Examples
    --------
    >>> len(load_sunspots())
    309
    """
    return _load("sunspots", "Y")["sunspots"]


def load_nile() -> pd.Series:
    """The yearly flow of the Nile at Aswan in 10⁸ m³, 1871 to 1970, from Cobb (1978, Biometrika 65).

    Examples
    --------
    >>> float(load_nile()["1871"])
    1120.0
    """
    return _load("nile", "Y")["nile"]


def load_airline() -> pd.Series:
    """Monthly international airline passengers in thousands, 1949 to 1960.

    This is Series G of Box and Jenkins, *Time Series Analysis: Forecasting and Control*, as statsforecast
    carries it. Their model for its logarithms is ARIMA(0,1,1)(0,1,1) with a season of 12.

    Examples
    --------
    >>> float(load_airline()["1949-01"])
    112.0
    """
    return _load("airline", "M")["airline"]


def load_elnino() -> pd.Series:
    """Monthly sea surface temperatures in °C in the Pacific's Niño 1+2 region, 1950 to 2010, from NOAA (ERSST v3b).

    Examples
    --------
    >>> len(load_elnino())
    732
    """
    return _load("elnino", "M")["elnino"]


def load_us_macro() -> pd.DataFrame:
    """Twelve quarterly US series, 1959Q1 to 2009Q3, one a column.

    Skipper Seabold compiled them in December 2009 from FRED (Federal Reserve Bank of St. Louis) and, for
    unemployment, the US Bureau of Labor Statistics. The columns are real GDP, consumption, investment,
    federal spending and disposable income; the CPI; M1; the 3-month Treasury bill rate; unemployment;
    population; inflation; and the real interest rate.

    Examples
    --------
    >>> load_us_macro().shape
    (203, 12)
    """
    return _load("us_macro", "Q")
