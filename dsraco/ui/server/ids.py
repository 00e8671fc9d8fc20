"""Numbers for runs, batches and widgets. This file imports no solver."""

import itertools
import time

_ids = itertools.count(time.time_ns() // 1000)


def new_id() -> int:
    """No number is used twice, even after a restart, since a browser may outlive the server."""
    return next(_ids)
