"""The error that the command reports without a traceback."""


class UserError(Exception):
    """A mistake that the user can mend: one line on standard error, and exit status 2."""


class Withheld(Exception):
    """An upload itself is needed, and the page has sent only its digest."""
