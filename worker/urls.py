"""The URLs in the settings: checked, and normalised for the libraries that read them.

No message here quotes a URL, since it may hold a password.
"""

import os
import re
from ipaddress import ip_address
from urllib.parse import SplitResult, parse_qs, quote, urlsplit

ONE_SERVER = "which cyclecut does not support: name one Redis server, or a primary's own address"
_BROKER_SCHEMES = ("redis://", "rediss://", "redis+socket://")
# The password ends at the first `@` that a host follows, and then a name or options that are whole.
_DATABASE_URL = re.compile(
    r"(postgres[\w+]*://[^:/]*:)(.*?)(@[\w.:%,\[\]-]*(?:/[^@?]*)?(?:\?[a-z_]{4,}=.*)?)", re.DOTALL
)
_TLS_OPTION = re.compile(r"[?&]ssl_\w+=")
_CERTIFICATE_CHECK = re.compile("required|optional|none|CERT_(REQUIRED|OPTIONAL|NONE)")


def broker_url(given: str) -> str:
    """Raises ValueError if it is malformed. Several URLs joined by `;` are tried in turn."""
    if found := re.match(r"[a-z+-]*?(sentinel|cluster)[a-z+-]*://", given):
        raise ValueError(f"it names a Redis {found[1].title()}, {ONE_SERVER}")
    if not given.startswith(_BROKER_SCHEMES):
        raise ValueError(f"must start with one of {', '.join(_BROKER_SCHEMES)}")
    first, *others = given.split(";redis")
    return ";".join(map(_one_broker_url, [first, *(f"redis{rest}" for rest in others)]))


def database_url(given: str) -> str:
    """An `@` in the password would make the rest of it the host, which errors show."""
    parts = _DATABASE_URL.fullmatch(given)
    return given if parts is None else parts[1] + parts[2].replace("@", "%40") + parts[3]


def webhook_url(url: str) -> str:
    parts = _split(url)
    is_plain = url.isprintable() and " " not in url
    if not is_plain or parts is None or parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError("must look like https://HOST/PATH")
    return url


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False


def _split(url: str) -> SplitResult | None:
    try:
        parts = urlsplit(url)
        _ = parts.port  # Reading it is what checks it.
    except ValueError:
        return None
    return parts


def _one_broker_url(url: str) -> str:
    scheme, _, rest = url.partition("://")
    credentials, at, place = rest.rpartition("@")
    # An `@` can also stand in the path of a socket, or of a certificate's file.
    if at and not rest.startswith("/") and not _TLS_OPTION.search(credentials):
        url = f"{scheme}://{quote(credentials, safe=':%')}@{place}"
    parts = _split(url)
    if parts is None or (scheme != "redis+socket" and not _is_database_number(parts.path)):
        raise ValueError("must look like redis://:PASSWORD@HOST:PORT/NUMBER")
    options = parse_qs(parts.query)
    for name in ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile"):
        if not all(map(os.path.exists, options.get(name, []))):
            raise ValueError(f"{name}: no such file")
    checks = options.get("ssl_cert_reqs", [])
    if not all(map(_CERTIFICATE_CHECK.fullmatch, checks)):
        raise ValueError("ssl_cert_reqs must be `required` or `none`")
    if scheme == "rediss" and not checks:
        # Left to itself, the library would accept any certificate.
        return f"{url.removesuffix('?')}{'&' if parts.query else '?'}ssl_cert_reqs=required"
    return url


def _is_database_number(path: str) -> bool:
    return path in ("", "/") or path[1:].isdecimal()
