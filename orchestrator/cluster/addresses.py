"""Where a scheduler is, and on what terms it may be spoken to."""

import ipaddress
import json
import os
import socket
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from distributed import Security
from distributed.comm.core import FatalCommClosedError

from db.location import hide_passwords
from orchestrator.cluster import certs
from solvers.errors import InputError

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8786

Folder = str | os.PathLike[str]


class NoSchedulerFile(InputError):
    """The file is missing or incomplete, as it is until its scheduler has started."""


def security_from(tls: Folder | None) -> Security:
    """Mutual TLS with the certificates in `tls` or ORCH_TLS; with neither, whatever Dask's settings say."""
    given = tls or os.environ.get("ORCH_TLS")
    if not given:
        return Security()
    folder = Path(given).expanduser().absolute()
    if not certs.exist(folder):
        raise InputError(f"{folder} must hold {', '.join(certs.FILES)}. `orch certs DIR` makes them.")
    files = {
        f"tls_{role}_{kind}": str(folder / name)
        for role in ("client", "scheduler", "worker")
        for kind, name in (("cert", certs.CERTIFICATE), ("key", certs.KEY))
    }
    security = Security(require_encryption=True, tls_ca_file=str(folder / certs.AUTHORITY), **files)
    try:
        security.get_connection_args("client")
    except OSError as error:
        raise InputError(f"Cannot use the certificates in {folder}: {error.strerror}.") from error
    return security


def has_certificates(security: Security) -> bool:
    return bool(security.get_tls_config_for_role("client")["ca_file"])


@dataclass(frozen=True)
class Endpoint:
    """A scheduler's address."""

    scheme: str
    host: str
    port: int

    @classmethod
    def parse(cls, given: str, security: Security) -> "Endpoint":
        """Read `host`, `host:port`, `tcp://host:port`, `tls://host:port`, or the name of a scheduler file."""
        is_file = "://" not in given and (given.endswith(".json") or "/" in given or os.path.isfile(given))
        text = _address_in(Path(given).expanduser()) if is_file else given
        if "://" not in text:
            text = f"{'tls' if has_certificates(security) else 'tcp'}://{text}"
        try:
            parts = urlsplit(text)
            endpoint = cls(
                parts.scheme, parts.hostname or "", DEFAULT_PORT if parts.port is None else parts.port
            )
            endpoint.host.encode("idna")
            known = parts.scheme in ("tcp", "tls") and endpoint.port > 0 and not parts.username
            valid = known and bool(endpoint.host) and " " not in text and not parts.path.strip("/")
        except ValueError:
            valid = False
        if not valid:
            raise InputError(
                f"'{hide_passwords(given)}' is not a scheduler's address, such as tcp://host:8786."
            )
        if endpoint.encrypted and not has_certificates(security):
            raise InputError(f"{endpoint} needs certificates: give --tls DIR, or set ORCH_TLS.")
        if security.require_encryption and not endpoint.encrypted:
            raise InputError(
                f"{endpoint} is not encrypted, yet certificates are given. Write tls://, or drop them."
            )
        return endpoint

    @property
    def encrypted(self) -> bool:
        return self.scheme == "tls"

    def why_not_reached(self, error: BaseException) -> str:
        if isinstance(error, FatalCommClosedError):
            return f"The scheduler at {self} does not share these certificates."
        hint = "with these certificates" if self.encrypted else "without TLS"
        return f"No Dask scheduler answers at {self} {hint}."

    def __str__(self) -> str:
        return f"{self.scheme}://{f'[{self.host}]' if ':' in self.host else self.host}:{self.port}"


def is_loopback(host: str) -> bool:
    try:
        found = socket.getaddrinfo(host, None)
    except (OSError, ValueError):
        return False
    return all(ipaddress.ip_address(address[0]).is_loopback for *_, address in found)


def check_exposure(host: str, encrypted: bool, insecure: bool) -> None:
    """Whoever can connect to a scheduler or a worker can run code on it."""
    if not (encrypted or insecure or is_loopback(host)):
        raise InputError(
            f"'{host}' is not a loopback address, so anyone on that network could run code here. "
            "Give --tls DIR (from `orch certs DIR`), or --insecure if you trust the whole network."
        )


def _address_in(file: Path) -> str:
    try:
        return str(json.loads(file.read_bytes())["address"])
    except OSError as error:
        raise NoSchedulerFile(f"Cannot read the scheduler file {file}: {error.strerror}.") from error
    except (ValueError, KeyError, TypeError) as error:
        raise NoSchedulerFile(f"{file} is not a scheduler file: it holds no address.") from error
