"""Which proxy a URL gets. Nothing is sent."""

import os

import httpx
import pytest

from cyclecut.worker.outgoing import client_options


@pytest.fixture
def proxy_for(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)

    def proxy_for(url, **variables):
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        proxy = client_options(httpx.URL(url))["proxy"]
        return proxy and str(proxy.url)

    return proxy_for


@pytest.mark.parametrize(
    ("exceptions", "direct", "proxied"),
    [
        ("localhost,fd00::/8", "[fd12::1]", "[fe12::1]"),
        ("10.0.0.0/8 , other", "10.2.3.4", "11.2.3.4"),
        ("[fd00::1]:8000", "[fd00::1]:8000", "[fd00::1]"),
        ("fd00::80", "[fd00::80]", "[fd00::]"),
        ("Graphs.invalid", "api.graphs.invalid", "paragraphs.invalid"),
        (".graphs.invalid", "api.graphs.invalid", "graphs.invalid.invalid"),
        ("*.graphs.invalid:80", "api.graphs.invalid", "api.graphs.invalid:81"),
        ("http://graphs.invalid", "graphs.invalid", "other.invalid"),
        (",,[,/,:", "127.0.0.1", "graphs.invalid"),
    ],
)
def test_an_exception_covers_just_its_hosts(proxy_for, exceptions, direct, proxied):
    variables = {"HTTP_PROXY": "proxy.invalid:3128", "NO_PROXY": exceptions}
    assert proxy_for(f"http://{direct}/", **variables) is None
    assert proxy_for(f"http://{proxied}/", **variables) == "http://proxy.invalid:3128"


def test_only_the_proxy_that_a_url_uses_must_be_right(proxy_for):
    assert proxy_for("http://a.invalid", ALL_PROXY="ftp://x", http_proxy="http://y") == "http://y"
    with pytest.raises(ValueError, match="ALL_PROXY"):
        proxy_for("https://a.invalid")
    assert proxy_for("https://a.invalid", NO_PROXY="a,*") is None
