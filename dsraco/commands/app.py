"""`dsraco app`."""

import argparse
import runpy
import sys

from dsraco.errors import InputError
from dsraco.paths import ROOT
from dsraco.ui.server import scheduler, warmup


def run(args: argparse.Namespace) -> int:
    if args.port is not None and not 1 <= args.port <= 65535:
        raise InputError(f"--port must be from 1 to 65535, not {args.port}.")
    options = [f"--server.address={args.host}"]
    options += [f"--server.port={args.port}"] if args.port else []
    options += ["--server.headless=true"] if args.no_browser else []
    limits = scheduler.SCHEDULER
    print(
        f"Runs share {limits.threads} threads and {limits.memory // 10**6:,} MB.", file=sys.stderr
    )
    warmup.start()
    sys.argv = ["streamlit", "run", str(ROOT / "app.py"), *options]
    runpy.run_module("streamlit", run_name="__main__")  # in this process, which has the plugins
    return 0
