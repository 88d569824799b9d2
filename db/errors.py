"""The two ways in which a database request fails."""


class Refused(ValueError):
    """The request is at fault: a wrong path, somebody else's database, an unknown name, bad SQL."""


class Unavailable(RuntimeError):
    """The database is at fault: it is down, locked, damaged or full."""
