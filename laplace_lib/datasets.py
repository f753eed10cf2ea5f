"""The papers' data. data/README.md gives the source and the credit of each set."""

import contextlib
import hashlib
import http.client
import io
import json
import os
import time
import urllib.error
import urllib.request
from pathlib import Path
from typing import Any

import pandas as pd
import platformdirs

from ._checks import Array, choose
from ._files import bundled, user_path, write_together

__all__ = ["NAMES", "DataUnavailable", "load"]

NAMES = ("flood", "iq", "bmi", "yarn", "inpc", "exchange_rates")
INPC_URL = (
    "https://api.bcb.gov.br/dados/serie/bcdata.sgs.1648/dados"
    "?formato=json&dataInicial=01/08/1999&dataFinal=31/05/2008"
)
INPC_DIGEST = "04dd856da3bb7834d2f2453093f6c5380d44233be8acf4ada4ba86ac8e925509"
TIMEOUT_SECONDS = 30.0
PAUSES_SECONDS = (2, 6)  # before the second try and the third
TRY_LATER = (408, 429)  # with these, as with 500 and above, a server says that it may yet answer


class DataUnavailable(ValueError):
    """Raised when the INPC series cannot be loaded; the message says how to get it."""


def _checked_inpc(values: Array, origin: object) -> pd.Series:
    text = ",".join(f"{value + 0.0:.4f}" for value in values)
    if hashlib.sha256(text.encode()).hexdigest() != INPC_DIGEST:
        raise ValueError(
            f"the {len(values)} values from {origin} are not the published series (wrong digest)"
        )
    months = pd.period_range("1999-08", periods=len(values), freq="M", name="month")
    return pd.Series(values, months, name="inpc")


def _from_json(content: bytes, origin: object) -> Array:
    try:
        return pd.Series([entry["valor"] for entry in json.loads(content)]).to_numpy(float)
    except (ValueError, TypeError, KeyError):
        raise ValueError(f"{origin} is not the expected JSON list") from None


def _read_inpc(path: Path) -> pd.Series:
    """Read the series from a CSV file, or from the bank's JSON under either file name."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise ValueError(f"{path} cannot be read ({error.strerror})") from None
    if path.suffix == ".json" or b"[" in content[:8]:  # a byte order mark may come first
        return _checked_inpc(_from_json(content, path), path)
    try:
        values = pd.read_csv(io.BytesIO(content)).iloc[:, -1].to_numpy(float)
    except ValueError:
        raise ValueError(
            f"{path} is not a CSV file with a header and the values in its last column"
        ) from None
    return _checked_inpc(values, path)


def _request_inpc() -> Array:
    """Request the values from the bank, and retry after a transient failure such as an error page."""
    for pause in (0, *PAUSES_SECONDS):
        time.sleep(pause)
        try:
            with urllib.request.urlopen(INPC_URL, timeout=TIMEOUT_SECONDS) as reply:
                return _from_json(reply.read(1_000_000), "the bank's reply")
        except (OSError, http.client.HTTPException, ValueError) as error:
            if isinstance(error, urllib.error.HTTPError) and error.code < 500 and error.code not in TRY_LATER:
                raise ValueError(f"the download failed ({error})") from None
            cause = str(error)
    raise ValueError(f"the download failed {1 + len(PAUSES_SECONDS)} times ({cause})")


def _download_inpc(cache: Path) -> pd.Series:
    series = _checked_inpc(_request_inpc(), "the bank")
    with contextlib.suppress(OSError):  # a read-only cache costs another download, no more
        write_together({cache: series.to_csv().encode()})
    return series


def _inpc() -> pd.Series:
    cache = platformdirs.user_cache_path("laplace-notebooks") / "inpc.csv"
    folder = os.environ.get("LAPLACE_DATA_DIR")
    problems = []
    try:
        for name in ("inpc.csv", "inpc.json"):
            if folder and (own := user_path(folder) / name).exists():
                return _read_inpc(own)  # a wrong file of the user's is reported, not passed over
        if cache.exists():
            try:
                return _read_inpc(cache)
            except ValueError as error:
                problems.append(str(error))
        if os.environ.get("LAPLACE_OFFLINE", "0") not in ("", "0"):
            raise ValueError("LAPLACE_OFFLINE forbids a download")
        return _download_inpc(cache)
    except ValueError as error:
        raise DataUnavailable(
            f"The INPC series is not at hand: {'; '.join([*problems, str(error)])}. Get it from "
            f"{INPC_URL} and save it as inpc.json in the folder that LAPLACE_DATA_DIR names."
        ) from None


def load(name: str) -> Any:
    """Load one of the papers' data sets.

    Parameters
    ----------
    name : {"flood", "iq", "bmi", "yarn", "inpc", "exchange_rates"}

    Returns
    -------
    pandas.Series or pandas.DataFrame
        A Series, except for ``exchange_rates`` (columns currency, year and per_usd).

    Raises
    ------
    DataUnavailable
        If ``inpc`` is neither in ``$LAPLACE_DATA_DIR`` nor in the cache, and cannot be downloaded.

    See Also
    --------
    laplace_lib.read_sample : Read a sample from a file of your own.

    Notes
    -----
    ``flood``
        33 differences in flood level between two stations on the Fox River, sorted (Bain and
        Engelhardt, 1973).
    ``iq``
        52 Otis IQ scores of men hired by an insurer in 1971 (Roberts, 1988).
    ``bmi``
        The body mass index of 50 female athletes (Cook and Weisberg, 1994).
    ``yarn``
        100 breaking strengths of yarn (Duncan, 1974).
    ``exchange_rates``
        Yearly average units of four currencies per US dollar, to 2014 (OECD).
    ``inpc``
        106 monthly percentage changes in the transport group of Brazil's consumer price index (IBGE).

    The first four are as printed in the replicated papers; ``data/README.md`` has the credits. All but
    ``inpc`` come with the package. That series is taken from ``$LAPLACE_DATA_DIR``, else from the user's
    cache, else from the Central Bank of Brazil unless ``LAPLACE_OFFLINE=1``. Whatever their source, its
    values are checked against a digest.

    References
    ----------
    OECD, Exchange rates (indicator), doi:10.1787/037ed317-en, as published in 2018.

    Examples
    --------
    >>> import laplace_lib as ll
    >>> len(ll.datasets.load("flood"))
    33
    """
    if choose({each: each for each in NAMES}, name, "data set") == "inpc":
        return _inpc()
    table = pd.read_csv(bundled("data") / f"{name}.csv")
    return table[name].astype(float) if name in table else table
