"""`dsraco app`."""

import argparse
import sys

from dsraco.errors import InputError
from dsraco.paths import ROOT
from dsraco.ui.server import scheduler, streamlit_internals, warmup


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
    streamlit_internals.run_app(ROOT / "app.py", options)
    return 0
