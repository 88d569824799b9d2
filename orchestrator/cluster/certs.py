"""The certificates by which the members of a cluster know each other."""

import os
from datetime import UTC, datetime, timedelta
from pathlib import Path

from solvers.errors import InputError

AUTHORITY, CERTIFICATE, KEY = FILES = ("ca.pem", "cert.pem", "key.pem")

_LIFETIME = timedelta(days=3650)


def exist(folder: Path) -> bool:
    return all(os.path.isfile(folder / name) for name in FILES)


def make(folder: Path) -> None:
    """Write a new authority's certificate, and one that it signed. The authority's own key is thrown away."""
    if any(os.path.lexists(folder / name) for name in FILES):
        raise InputError(f"{folder} already holds certificates. Name a new folder, or delete them first.")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for name, content in zip(FILES, _generate(), strict=True):
            flags, mode = os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600 if name == KEY else 0o644
            with open(os.open(folder / name, flags, mode), "wb") as file:
                file.write(content)
    except OSError as error:
        raise InputError(f"Cannot write certificates to {folder}: {error.strerror}.") from error


def _generate() -> tuple[bytes, bytes, bytes]:
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes
    from cryptography.hazmat.primitives.asymmetric import ec
    from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

    authority_key, member_key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    authority, member = (x509.Name.from_rfc4514_string(f"CN=orch {role}") for role in ("authority", "member"))
    now = datetime.now(UTC)

    def signed(subject: x509.Name, key: ec.EllipticCurvePrivateKey) -> bytes:
        return (
            x509.CertificateBuilder()
            .subject_name(subject)
            .issuer_name(authority)
            .public_key(key.public_key())
            .serial_number(x509.random_serial_number())
            .not_valid_before(now - timedelta(days=1))  # another machine's clock may be behind
            .not_valid_after(now + _LIFETIME)
            .add_extension(x509.BasicConstraints(ca=subject is authority, path_length=None), critical=True)
            .sign(authority_key, hashes.SHA256())
            .public_bytes(Encoding.PEM)
        )

    private = member_key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
    return signed(authority, authority_key), signed(member, member_key), private
