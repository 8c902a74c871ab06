"""Reaching a Dask scheduler, and saying what is wrong when that fails."""

import ssl
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from planner.language import Text
from planner.study.findings import StudyError

if TYPE_CHECKING:
    from distributed import Client, Security

_CONNECT_S = 15.0


class ClusterError(ConnectionError):
    """The cluster cannot be reached, or cannot do the work. Its text says what to do."""


@dataclass(frozen=True, kw_only=True)
class Address:
    scheduler: str
    tls_ca_file: Path | None = None
    tls_cert: Path | None = None
    tls_key: Path | None = None  # unless it is in `tls_cert`
    wait_s: float = 60.0  # for a worker, while there is none


def connect(address: Address, language: str) -> "Client":
    """Raises `StudyError` for what is wrong on this machine, and otherwise `ClusterError`."""
    if fault := _fault_in(address):
        raise StudyError.of(*fault, language=language)
    try:
        from distributed import Client
    except ImportError as error:
        raise StudyError.of(
            Text("A cluster needs Dask, which is not installed."),
            Text('Install it with: "{python}" -m pip install distributed', python=sys.executable),
            language=language,
        ) from error
    try:
        return Client(
            address.scheduler,
            security=_security(address),
            timeout=min(_CONNECT_S, address.wait_s),
            set_as_default=False,
        )
    except Exception as error:  # Dask has many kinds, down to those of a garbled reply
        raise ClusterError(_unreachable(address, error).render(language)) from error


def _is_tls(address: Address) -> bool:
    return address.scheduler.startswith("tls://")


def _fault_in(address: Address) -> tuple[Text, Text] | None:
    files = [path for path in (address.tls_ca_file, address.tls_cert, address.tls_key) if path]
    if not _is_well_formed(address.scheduler):
        return (
            Text('"{address}" is not the address of a scheduler.', address=address.scheduler),
            Text("Give it as tls://HOST:PORT, or as tcp://HOST:PORT if it has no TLS."),
        )
    if files and not _is_tls(address):
        return (
            Text("TLS files are given, but the address of the scheduler does not use TLS."),
            Text("Begin the address with tls://."),
        )
    if not _is_tls(address):
        return None
    remedy = Text(
        "Give --tls-ca-file the authority's certificate, --tls-cert yours and --tls-key its key, "
        "as PEM files with no password."
    )
    if not (address.tls_ca_file and address.tls_cert):
        return Text("A scheduler with TLS needs certificates."), remedy
    if missing := [path for path in files if not path.is_file()]:
        return Text('The TLS file "{path}" does not exist.', path=str(missing[0])), remedy
    context, path = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT), address.tls_ca_file
    try:
        context.load_verify_locations(path)
        context.load_cert_chain(path := address.tls_cert, address.tls_key, password="")
    except OSError:
        problem = Text('"{path}" is not a certificate, or lacks its own key.', path=str(path))
        return problem, remedy
    return None


def _is_well_formed(scheduler: str) -> bool:
    try:
        parts = urlsplit(scheduler if "://" in scheduler else f"tcp://{scheduler}")
        return bool(parts.scheme in ("tcp", "tls") and parts.hostname and parts.port)
    except ValueError:
        return False


def _security(address: Address) -> "Security":
    from distributed import Security

    if not _is_tls(address):
        return Security()
    return Security(
        tls_ca_file=str(address.tls_ca_file),
        tls_client_cert=str(address.tls_cert),
        tls_client_key=address.tls_key and str(address.tls_key),
        require_encryption=True,
    )


def _unreachable(address: Address, error: BaseException) -> Text:
    cause: BaseException | None = error
    while cause and not isinstance(cause, ssl.SSLCertVerificationError):
        cause = cause.__cause__ or cause.__context__
    if isinstance(cause, ssl.SSLCertVerificationError):
        return Text(
            "The certificate of the scheduler at {address} is not valid: {reason}. Check that "
            "--tls-ca-file is the authority that signed it.",
            address=address.scheduler,
            reason=cause.verify_message,
        )
    return Text(
        "No Dask scheduler accepted a connection at {address}. Check the address, that the "
        "scheduler is running, that no firewall is in the way, and that both ends use TLS with "
        "certificates of one authority, or neither does.",
        address=address.scheduler,
    )
