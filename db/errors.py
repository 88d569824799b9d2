"""The ways in which a database request fails."""


class Refused(ValueError):
    """The request is at fault: a wrong path, somebody else's database, an unknown name, bad SQL."""


class Empty(Refused):
    """There is no database there yet, though one could be created."""


class Unavailable(RuntimeError):
    """The database is at fault: it is down, locked, damaged or full."""
