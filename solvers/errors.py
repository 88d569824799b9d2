"""The error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause in a line or two."""
