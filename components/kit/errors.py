"""The error that the command reports without a traceback."""


class UserError(Exception):
    """A mistake that the user can mend: one line on standard error, and exit status 2."""
