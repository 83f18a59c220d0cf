"""A browser's session, across the processes of one service."""

import httpx

from tests.support.service import Service, cyclecut

TOKEN, READER = "open-sesame-1234", "only-looking-5678"


def sign_in(service, token):
    headers = {"Authorization": f"Bearer {token}"}
    answer = httpx.post(f"{service.url}/v1/session", headers=headers, trust_env=False)
    return f"cyclecut_session={answer.cookies['cyclecut_session']}"


def status(service, cookie, method="GET", path="/v1/jobs"):
    headers = {"Cookie": cookie}
    return httpx.request(method, service.url + path, headers=headers, trust_env=False).status_code


def test_a_sign_out_ends_every_copy_of_the_cookie_in_every_process(database_url, tmp_path):
    def service(token=TOKEN, url=database_url):
        settings = {"CYCLECUT_DATABASE_URL": url, "CYCLECUT_READ_TOKEN": READER}
        return Service(tmp_path, workers=0, token=token, **settings)

    with service() as one, service() as other:
        job = f"/v1/jobs/{one.submit(b'Cr')['id']}"
        leaving, staying, reader = sign_in(one, TOKEN), sign_in(one, TOKEN), sign_in(one, READER)
        assert [status(other, it) for it in (leaving, staying, reader)] == [200] * 3
        assert status(other, reader, "DELETE", job) == 403
        cyclecut(one.environment, "backup", tmp_path / "backup", check=True)

        assert status(one, leaving, "DELETE", "/v1/session") == 204
        assert [status(it, leaving, "DELETE", job) for it in (one, other)] == [401, 401]
        assert status(other, staying, path=job) == 200

    with service(token="a-new-token-9012") as restarted:
        assert [status(restarted, it) for it in (leaving, staying, reader)] == [401, 401, 200]
        assert status(restarted, reader, "DELETE", "/v1/session") == 204
        assert status(restarted, reader) == 401

    restored = service(url=f"sqlite:///{tmp_path}/restored.db")
    cyclecut(restored.environment, "restore", tmp_path / "backup", check=True)
    with restored:
        assert status(restored, leaving) == 401
