"""The one kind of error that users are meant to see."""


class UserError(Exception):
    """Its message names the cause. It is shown without a traceback, and the exit status is 2."""
