"""Fetches an Augerat instance from public mirrors. This is DSRACO's only use of the network."""

import os
import time
from collections.abc import Callable
from typing import TypeVar
from urllib.parse import urlsplit

from dsraco.errors import InputError

_GITHUB = "https://raw.githubusercontent.com"
MIRRORS = (  # each pinned to a commit
    _GITHUB + "/vidalt/CVRPLIB/34985dd200238b69b8eb18abb8e4b0f6fd8b9257"
    "/{family}/Instances/{name}.vrp",
    _GITHUB + "/c4v4/LKH3/5bd63680970445d4a595ca2c966ac593b0b32ad1"
    "/CVRP/INSTANCES/Augerat_{family}/{name}.vrp",
    _GITHUB + "/gosoares/CVRP_BCP/c6ccb024c610dc5972625fa4b21070a3e3bb5b58"
    "/instances/{family}/{name}.vrp",
)
TIMEOUT_SECONDS = 4.0
LARGEST_FILE = 100_000  # bytes; an Augerat file has under 2,000

T = TypeVar("T")


class DownloadError(InputError):
    """No mirror gave the instance, or downloads are switched off."""


def download(name: str, family: str, accept: Callable[[bytes], T]) -> T:
    """What `accept` makes of the first mirror's file that it does not refuse with InputError."""
    from http.client import HTTPException

    if os.environ.get("DSRACO_OFFLINE", "").strip().lower() not in ("", "0", "false", "no"):
        raise _unavailable(name, "DSRACO_OFFLINE forbids downloads")
    reasons = []
    for mirror in MIRRORS:
        url = mirror.format(family=family, name=name)
        try:
            return accept(_fetch(url))
        except (OSError, HTTPException, InputError) as error:
            reason = str(getattr(error, "reason", error)).rstrip(".")
            reasons.append(f"{urlsplit(url).hostname}: {reason}")
    raise _unavailable(name, f"the download failed ({'; '.join(dict.fromkeys(reasons))})")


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
            if time.monotonic() > deadline:
                raise TimeoutError("timed out")
    return data


def _unavailable(name: str, reason: str) -> DownloadError:
    return DownloadError(
        f"{name} is not on this computer, and {reason}. Try again when online, or get the Augerat "
        "files from CVRPLIB and run 'dsraco instances import FOLDER_OR_ZIP'. "
        "The instances whose names start with Ours need no download."
    )
