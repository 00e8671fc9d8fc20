"""The errors that DSRACO raises on purpose. Their messages are written for users."""

import logging


class DsracoError(Exception):
    """Base of every error below."""


class InputError(DsracoError, ValueError):
    """A file, name or parameter cannot be used. The message names the cause."""


class NoSolutionError(DsracoError):
    """The search ended without a solution that keeps to the fleet limit."""


def failure_text(error: Exception, what: str, comfort: str) -> str:
    """What the app says of any error. One that was not raised on purpose is also logged."""
    if isinstance(error, DsracoError):
        return str(error)
    logging.getLogger("dsraco").error("%s failed", what, exc_info=error)
    return f"{what} failed ({type(error).__name__}). {comfort}"
