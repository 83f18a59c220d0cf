"""How an HTTP client reaches one URL: through which proxy, and trusting which certificates.

httpx would read the same variables, but it fails on a range of addresses in NO_PROXY, and on a
proxy that this URL does not even use. No message here quotes a proxy, which may have a password.
"""

import os
import ssl
from ipaddress import ip_address, ip_network
from typing import Any
from urllib.request import getproxies

import httpx

from .urls import is_loopback

_DEFAULT_PORTS = {"http": 80, "https": 443}


def client_options(url: httpx.URL) -> dict[str, Any]:
    """Arguments for an httpx client. Raises ValueError if the environment's cannot be used."""
    # Loading certificates is slow. A context without any is strict all the same.
    trust = _trust() if url.scheme == "https" else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    return {"proxy": _proxy_for(url), "verify": trust, "trust_env": False}


def _trust() -> ssl.SSLContext:
    try:
        return httpx.create_ssl_context(trust_env=True)
    except OSError as error:
        cause = "it holds no certificate" if isinstance(error, ssl.SSLError) else error.strerror
        raise ValueError(f"SSL_CERT_FILE={os.environ.get('SSL_CERT_FILE')}: {cause}") from None


def _proxy_for(url: httpx.URL) -> httpx.Proxy | None:
    proxies = getproxies()
    scheme = url.scheme if url.scheme in proxies else "all"
    exceptions = proxies.get("no", "").lower().replace(",", " ").split()
    # A proxy cannot reach this machine's loopback.
    if scheme not in proxies or is_loopback(url.host) or any(_names(it, url) for it in exceptions):
        return None
    address = proxies[scheme]
    try:
        proxy = httpx.Proxy(address if "://" in address else f"http://{address}")
    except (ValueError, httpx.InvalidURL):
        proxy = None
    if proxy is None or not proxy.url.host:
        raise ValueError(
            f"{scheme.upper()}_PROXY must look like http://HOST:PORT, or start with https://, "
            f"socks5:// or socks5h://; to go without it, add {url.host} to NO_PROXY"
        )
    return proxy


def _names(exception: str, url: httpx.URL) -> bool:
    """An entry of NO_PROXY is `*`, a domain, an address or a range, perhaps with a port."""
    port = url.port or _DEFAULT_PORTS[url.scheme]
    name = exception.removeprefix(f"{url.scheme}://").removeprefix("all://").rstrip("/")
    if name.count(":") == 1 or "]:" in name:
        name = name.removesuffix(f":{port}")
    try:
        return ip_address(url.host) in ip_network(name.strip("[]"), strict=False)
    except ValueError:
        domain = name.lstrip("*").strip(".")
        return name == "*" or f".{url.raw_host.decode().rstrip('.')}".endswith(f".{domain}")
