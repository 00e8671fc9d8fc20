"""Fetches a named instance from public mirrors. This is DSRACO's only use of the network."""

import os
import time
from collections.abc import Callable
from typing import TypeVar
from urllib.parse import urlsplit

from dsraco.errors import InputError

_GITHUB = "https://raw.githubusercontent.com"
MIRRORS = {  # by collection; each is pinned to a commit
    "Augerat": (
        _GITHUB + "/vidalt/CVRPLIB/34985dd200238b69b8eb18abb8e4b0f6fd8b9257"
        "/{family}/Instances/{name}.vrp",
        _GITHUB + "/c4v4/LKH3/5bd63680970445d4a595ca2c966ac593b0b32ad1"
        "/CVRP/INSTANCES/Augerat_{family}/{name}.vrp",
        _GITHUB + "/gosoares/CVRP_BCP/c6ccb024c610dc5972625fa4b21070a3e3bb5b58"
        "/instances/{family}/{name}.vrp",
    ),
    "TSPLIB": (
        _GITHUB + "/pdrozdowski/TSPLib.Net/5cb1449963fa56176c062ff806eb831dcbc07c54"
        "/TSPLIB95/{family}/{name}.{family}",
        # This one lacks the asymmetric instances.
        _GITHUB + "/mastqe/tsplib/775541365dc3f7f3cd6faa8d0e206036d2c45e0e/{name}.{family}",
    ),
}
TIMEOUT_SECONDS = 4.0
LARGEST_FILE = 3_000_000  # bytes; si1032 has 2.2 million
_SLOWEST = 20_000  # bytes a second

T = TypeVar("T")


class DownloadError(InputError):
    """No mirror gave the instance, or downloads are switched off."""


def download(collection: str, family: str, name: str, accept: Callable[[bytes], T]) -> T:
    """What `accept` makes of the first mirror's file that it does not refuse with InputError."""
    from http.client import HTTPException

    if os.environ.get("DSRACO_OFFLINE", "").strip().lower() not in ("", "0", "false", "no"):
        raise _unavailable(collection, name, "DSRACO_OFFLINE forbids downloads")
    reasons = []
    for mirror in MIRRORS[collection]:
        url = mirror.format(family=family, name=name)
        try:
            return accept(_fetch(url))
        except (OSError, HTTPException, InputError) as error:
            reason = str(getattr(error, "reason", error)).rstrip(".")
            reasons.append(f"{urlsplit(url).hostname}: {reason}")
    failures = "; ".join(dict.fromkeys(reasons))
    raise _unavailable(collection, name, f"the download failed ({failures})")


def _fetch(url: str) -> bytes:
    import ssl
    from urllib.request import urlopen

    import certifi

    # The system's certificates stay, for a proxy's sake. Python from python.org on macOS has none.
    context = ssl.create_default_context()
    context.load_verify_locations(certifi.where())
    deadline = time.monotonic() + 2 * TIMEOUT_SECONDS  # a slow trickle never times out
    data = b""
    with urlopen(url, timeout=TIMEOUT_SECONDS, context=context) as response:
        while chunk := response.read1(16_384):
            data += chunk
            if len(data) > LARGEST_FILE:
                raise InputError("the file is too large")
            if time.monotonic() > deadline + len(data) / _SLOWEST:
                raise TimeoutError("timed out")
    return data


def _unavailable(collection: str, name: str, reason: str) -> DownloadError:
    files = "the Augerat files from CVRPLIB" if collection == "Augerat" else "TSPLIB's files"
    return DownloadError(
        f"{name} is not on this computer, and {reason}. Try again when online, or get {files} "
        "and run 'dsraco instances import FOLDER_OR_ZIP'. "
        "The instances whose names start with Ours need no download."
    )
