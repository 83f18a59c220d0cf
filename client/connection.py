"""Requests to the service, and their failures as one kind of error."""

import json
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import httpx
import socksio

from cyclecut.solver.json_codec import decode, encode
from cyclecut.worker.outgoing import client_options

_PAGE_SIZE = 1000
_CONNECT_SECONDS = 10
_EMPTY_PAGE_SECONDS = 0.05


class ServiceError(Exception):
    """The service refused a request, or did not answer.

    Parameters
    ----------
    message : str
        What went wrong, for a person. Its wording may change.
    status : int, optional
        The HTTP status, kept as an attribute. It is None if no full answer came.
    code : str, optional
        The API's name for the refusal, kept as an attribute. It is None if the API gave none.

    Examples
    --------
    >>> from cyclecut.client import ServiceError
    >>> try:
    ...     client.job(999_999)
    ... except ServiceError as error:
    ...     print(error.status, error.code)
    404 not_found
    """

    def __init__(self, message: str, status: int | None = None, code: str | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.code = code


def _warn(notice: str) -> None:
    warnings.warn(notice, stacklevel=3)


class Connection:
    """`on_notice` is told when a list or a file lacks something."""

    def __init__(self, url: str, token: str | None, timeout: float | None = None) -> None:
        self.on_notice: Callable[[str], object] = _warn
        try:
            address = httpx.URL(url)
        except httpx.InvalidURL:
            address = httpx.URL()
        if address.scheme not in ("http", "https") or not address.host:
            raise ValueError("the service's URL must look like http://127.0.0.1:8000")
        if token and not (token.isprintable() and token == token.strip()):
            # The HTTP library's own refusal would quote the token.
            raise ValueError("the token has a control character, or a space at one end")
        self._shown_url = f"{address.scheme}://{address.netloc.decode()}"
        self._http = httpx.Client(
            base_url=address,
            headers={b"Authorization": f"Bearer {token}".encode()} if token else None,
            timeout=httpx.Timeout(timeout, connect=_CONNECT_SECONDS),
            **client_options(address),
        )

    def close(self) -> None:
        self._http.close()

    def request(
        self,
        method: str,
        path: str,
        query: Mapping[str, Any] | None = None,
        *,
        body: Mapping[str, Any] | Iterator[bytes] | bytes | None = None,
        headers: Mapping[str, str] | None = None,
        exact: bool = False,
    ) -> Any:
        """The decoded answer. A mapping is sent as JSON; `exact` keeps decimals as they are."""
        content = encode(body) if isinstance(body, Mapping) else body
        if isinstance(body, Mapping):
            headers = {"Content-Type": "application/json", **(headers or {})}
        with self._response(method, path, query, content=content, headers=headers) as response:
            answer = response.read()
        if response.status_code == httpx.codes.NO_CONTENT:
            return None
        try:
            return decode(answer) if exact else json.loads(answer)
        except ValueError:
            raise self._stranger(response) from None

    def items(
        self,
        method: str,
        path: str,
        query: Mapping[str, Any] | None = None,
        *,
        most: int | None = None,
        **request: Any,
    ) -> Iterator[Any]:
        """The items of a list, or the first `most` of them, fetched a page at a time."""
        query = dict(query or {})
        left = sys.maxsize if most is None else most
        while left > 0:
            page = self.request(method, path, {**query, "limit": min(left, _PAGE_SIZE)}, **request)
            if page.get("notice") and "cursor" not in query:
                self.on_notice(page["notice"])
            yield from page["items"]
            if page["next"] is None:
                return
            if not page["items"]:  # A running job is about to store what comes next.
                time.sleep(_EMPTY_PAGE_SECONDS)
            left -= len(page["items"])
            query["cursor"] = page["next"]

    def download(self, path: str, query: Mapping[str, Any]) -> Iterator[bytes]:
        with self._response("GET", path, query) as response:
            if notice := response.headers.get("Cyclecut-Notice"):
                self.on_notice(notice)
            yield from response.iter_bytes()

    @contextmanager
    def _response(
        self, method: str, path: str, query: Mapping[str, Any] | None, **request: Any
    ) -> Iterator[httpx.Response]:
        parameters = {name: value for name, value in (query or {}).items() if value is not None}
        try:
            with self._http.stream(method, path, params=parameters, **request) as response:
                if not response.is_success:
                    raise self._refusal(response)
                yield response
        except (httpx.RequestError, socksio.SOCKSError) as error:  # httpx lets the latter through.
            cause = str(error) or type(error).__name__
            raise ServiceError(f"no full answer from {self._shown_url}: {cause}") from None

    def _refusal(self, response: httpx.Response) -> ServiceError:
        try:
            error = json.loads(response.read())["error"]
            return ServiceError(error["message"], response.status_code, error["code"])
        except (ValueError, KeyError, TypeError):
            return self._stranger(response)

    def _stranger(self, response: httpx.Response) -> ServiceError:
        status = response.status_code
        return ServiceError(f"{self._shown_url} answered {status}, not as cyclecut does", status)
