"""The errors that DSRACO raises on purpose. Their messages are written for users."""


class DsracoError(Exception):
    """Base of every error below."""


class InputError(DsracoError, ValueError):
    """A file, name or parameter cannot be used. The message names the cause."""


class NoSolutionError(DsracoError):
    """The search ended without a solution that keeps to the fleet limit."""
