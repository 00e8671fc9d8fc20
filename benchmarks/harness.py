"""A real server on loopback and a real Chromium, for the benchmarks and the browser tests."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import psutil
from playwright.sync_api import Browser, Locator, Page, Playwright, ViewportSize

from dsraco.paths import ROOT

LAPTOP: ViewportSize = {"width": 1366, "height": 768}
STREAMLIT = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
STREAMLIT += ["--server.address=127.0.0.1", "--server.port"]
APP = [sys.executable, "-m", "dsraco", "app", "--no-browser", "--host", "127.0.0.1"]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@dataclass
class Server:
    url: str
    process: psutil.Process
    output: IO[bytes]

    @property
    def port(self) -> int:
        return int(self.url.rpartition(":")[2])

    def megabytes(self) -> float:
        return self.process.memory_info().rss / 1e6

    def cpu_seconds(self) -> float:
        times = self.process.cpu_times()
        return times.user + times.system

    def log(self) -> str:
        return Path(self.output.name).read_text(encoding="utf-8", errors="replace")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(
    command: Sequence[str] = STREAMLIT,
    folder: Path = ROOT,
    extra: Mapping[str, str] | None = None,
    port: int | None = None,
) -> Iterator[Server]:
    """Run a command that takes a port as its last argument, until the block ends."""
    port = port or free_port()
    environment = {**os.environ, "DSRACO_OFFLINE": "1", **(extra or {})}
    with tempfile.TemporaryDirectory() as logs, Path(logs, "server.log").open("wb") as output:
        process = psutil.Popen(
            [*command, str(port)],
            cwd=folder,
            env=environment,
            stdout=output,
            stderr=subprocess.STDOUT,
        )
        server = Server(f"http://127.0.0.1:{port}", process, output)
        try:
            _wait_for(port, server)
            yield server
        finally:
            with suppress(psutil.NoSuchProcess):
                for each in [*process.children(recursive=True), process]:
                    each.kill()
            process.wait()


def _wait_for(port: int, server: Server) -> None:
    deadline = time.monotonic() + 120
    while time.monotonic() < deadline and server.process.status() != psutil.STATUS_ZOMBIE:
        with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
            return
        time.sleep(0.05)
    raise RuntimeError(f"The server did not start:\n{server.log()}")


def system_chromium() -> str | None:
    """None leaves it to the browser that `playwright install chromium` fetches."""
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    found = (shutil.which(name) for name in names)
    return os.environ.get("DSRACO_CHROMIUM") or next(filter(None, found), None)


def launch(playwright: Playwright) -> Browser:
    return playwright.chromium.launch(executable_path=system_chromium(), args=QUIET)


def button(page: Page, name: str) -> Locator:
    return page.get_by_role("button", name=name, exact=True)


def wait_for_player(page: Page, condition: str, seconds: float = 240) -> None:
    """Wait for a JavaScript condition on `iteration`, `reach` and `solving`."""
    page.wait_for_function(
        """() => {
            const state = document.querySelector('.ds-player')?.dataset ?? {};
            const [iteration, reach] = [+state.iteration, +state.reach];
            const solving = state.solving === 'true';
            return CONDITION;
        }""".replace("CONDITION", condition),
        polling=20,
        timeout=1000 * seconds,
    )


def run_to_end(page: Page) -> list[float]:
    """Skip to the end of the runs on show, and return their distances."""
    for is_ready in ("reach > 0", "!solving"):  # the first pauses, which leaves the solver a core
        wait_for_player(page, is_ready)
        page.get_by_label("Iteration", exact=True).press("End")
    wait_for_player(page, "iteration === reach")
    return distances(page)


def distances(page: Page) -> list[float]:
    texts = page.locator("[data-figure=Distance]:not(.ds-closer *)").all_inner_texts()
    return [float(text.replace(",", "")) for text in texts]


if __name__ == "__main__":  # the Makefile's way to make sure that there is a browser
    if not system_chromium():
        sys.exit(subprocess.call([sys.executable, "-m", "playwright", "install", "chromium"]))
