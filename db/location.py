"""Where a database is: a file path or a URL, whose password is never shown."""

import os
import re
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from db.errors import Refused

DEFAULT = "orch.db"

_NETWORK_FILE_SYSTEMS = (
    "nfs", "cifs", "smb", "lustre", "gpfs", "beegfs", "ceph", "afs", "9p", "panfs", "wekafs",
    "afpfs", "webdav", "fuse.sshfs", "fuse.glusterfs", "fuse.ceph",
)  # fmt: skip

_TWO_ATS = "The database URL has more than one '@': write an '@' in a password or a name as %40."
_OPTION_WITH_AT = re.compile(r"[?&](user|password|passfile|host|application_name|options|ssl\w+)=[^&]*")


def hide_passwords(text: str) -> str:
    """Mask the password in a URL, whether it stands before the host or among the options."""
    text = re.sub(r"(://[^:/]*:).*@", r"\1***@", text)
    return re.sub(r"(password=)[^&\s]*", r"\1***", text, flags=re.IGNORECASE)


@dataclass(frozen=True, repr=False)
class Location:
    url: URL

    @classmethod
    def parse(cls, given: str | os.PathLike[str] | None = None) -> "Location":
        """Read `--db`; with nothing given, `ORCH_DB` or the default file."""
        text = os.fspath(given or os.environ.get("ORCH_DB") or DEFAULT)
        if "://" not in text:
            if re.search(r"^postgres(ql)?(\+\w+)?:|\bpassword\s*=", text, flags=re.IGNORECASE):
                # Taken for a file's name, it would be shown with its password.
                raise Refused("Give a Postgres database as postgresql://user:password@host/name.")
            return cls._of_file(text)
        after_user = _OPTION_WITH_AT.sub("", text).partition("://")[2].partition(":")[2]
        if after_user.count("@") > 1 and not text.startswith("sqlite"):
            # The rest of the password would be taken for the host, and shown.
            raise Refused(_TWO_ATS)
        try:
            url = make_url(text)
        except (ArgumentError, ValueError):
            raise Refused(f"Cannot read the database URL '{hide_passwords(text)}'.") from None
        if url.get_backend_name() == "sqlite":
            return cls._of_file(url.database or "")
        if url.get_backend_name() not in ("postgresql", "postgres"):
            raise Refused(f"Results are kept in SQLite or Postgres, not in '{url.get_backend_name()}'.")
        if "@" in (url.host or ""):
            raise Refused(_TWO_ATS)
        return cls(url.set(drivername="postgresql+psycopg"))

    @classmethod
    def _of_file(cls, path: str) -> "Location":
        if path in ("", ":memory:"):
            raise Refused("A database in memory cannot be shared with workers: give a file path.")
        return cls(URL.create("sqlite", database=os.path.realpath(os.path.expanduser(path))))

    @property
    def path(self) -> Path | None:
        """The file, if this is SQLite."""
        return Path(str(self.url.database)) if self.url.get_backend_name() == "sqlite" else None

    @property
    def has_password(self) -> bool:
        return bool(self.url.password or "password" in self.url.query)

    def on_network_file_system(self) -> bool:
        path = self.path
        if path is None or sys.platform == "win32":
            # `realpath` has turned a mapped drive's letter into its server and share.
            return path is not None and path.drive.startswith("\\\\")
        mounts = [
            mount for mount in psutil.disk_partitions(all=True) if path.is_relative_to(mount.mountpoint)
        ]
        innermost = max(mounts, key=lambda mount: len(mount.mountpoint), default=None)
        return innermost is not None and innermost.fstype.startswith(_NETWORK_FILE_SYSTEMS)

    def as_flags(self) -> list[str]:
        """What a command run from here needs, to find this database."""
        with suppress(Refused):
            if self == Location.parse():
                return []
        return ["--db", repr(self)]

    def __repr__(self) -> str:
        return str(self.path or hide_passwords(self.url.set(drivername="postgresql").render_as_string()))
