"""What stands around a deployed service: nginx, PgBouncer, a locked Redis, a webhook's receiver."""

import os
import pwd
import re
import select
import shutil
import signal
import socket
import subprocess
import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from socketserver import StreamRequestHandler, ThreadingTCPServer

import pytest

from tests.support.servers import RedisServer, Server

OPERATIONS = (Path(__file__).parents[2] / "docs/operations.md").read_text()


def program(name):
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    if found is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return found


def make_certificate(folder, name, address="127.0.0.1"):
    """A self-signed one, which is its own CA. Returns its file and that of its key."""
    certificate, key = folder / f"{name}.crt", folder / f"{name}.key"
    command = [program("openssl"), "req", "-x509", "-newkey", "ec", "-nodes", "-days", "2"]
    command += ["-pkeyopt", "ec_paramgen_curve:prime256v1", "-subj", f"/CN={name}"]
    command += ["-addext", f"subjectAltName=IP:{address}", "-out", certificate, "-keyout", key]
    subprocess.run(command, check=True, capture_output=True)
    return certificate, key


class _Listening(Server):
    def answers(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0


class Nginx(_Listening):
    """With no `directives`, it has the configuration of docs/operations.md."""

    def __init__(self, service, directives=None, host="127.0.0.1"):
        self.executable = program("nginx")
        super().__init__()
        listen = f"listen 127.0.0.1:{self.port}"
        if directives is None:
            (server,) = re.findall(r"```nginx\n(.*?)```", OPERATIONS, re.DOTALL)
            self.certificate, _ = make_certificate(self.folder, "cyclecut")
            server = server.replace("listen 443", listen).replace("/etc/ssl", str(self.folder))
            server = server.replace("http://127.0.0.1:8000", service.url)
            self.url = f"https://{host}:{self.port}/cyclecut"
        else:
            server = (
                f"server {{ {listen}; location / {{ proxy_pass {service.url}; {directives} }} }}"
            )
            self.url = f"http://{host}:{self.port}"
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        (self.folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid pid; error_log stderr; events {}"
            f"http {{ access_log off; {folders} {server} }}"
        )

    def command(self):
        return [self.executable, "-p", self.folder, "-c", "nginx.conf", "-e", "stderr"]


class PgBouncer(_Listening):
    """In transaction mode, with so few connections that clients must share them."""

    stop_signal = signal.SIGTERM

    def __init__(self, postgres):
        self.executable = program("pgbouncer")
        super().__init__()
        (self.folder / "users").write_text('"postgres" ""\n')
        (self.folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={postgres.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\nunix_socket_dir =\n"
            "auth_type = trust\nauth_file = users\npool_mode = transaction\n"
            "default_pool_size = 3\nserver_round_robin = 1\n"
        )
        if os.geteuid() == 0:  # It refuses to run as root.
            nobody = pwd.getpwnam("nobody")
            os.chown(self.folder, nobody.pw_uid, nobody.pw_gid)
            self.process_options.update(user=nobody.pw_uid, group=nobody.pw_gid, extra_groups=[])

    def command(self):
        return [self.executable, "pgbouncer.ini"]


class LockedRedis(_Listening, RedisServer):
    """Debian's server, with these further arguments."""

    def __init__(self, *arguments):
        self.executable = program("redis-server")
        super().__init__()
        self.arguments = [str(each) for each in arguments]

    def command(self):
        ports = ["--port", "0", "--tls-port"] if "--tls-key-file" in self.arguments else ["--port"]
        command = [self.executable, "--bind", "127.0.0.1", "--save", "", *ports, str(self.port)]
        return [*command, *self.arguments]


class _InThread:
    daemon_threads = True

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class Receiver(_InThread, ThreadingHTTPServer):
    """Keeps each request as (path, headers, body), and answers with `statuses`, then with 204.

    The status "trickle" is an answer that comes byte by byte, and never ends.
    """

    def __init__(self, *statuses):
        self.statuses = list(statuses)
        self.requests = []
        super().__init__(("127.0.0.1", 0), _Keeper)
        self.url = f"http://127.0.0.1:{self.server_port}/hook/s3cret-path"


class _Keeper(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.requests.append((self.path, self.headers, body))
        status = self.server.statuses.pop(0) if self.server.statuses else 204
        if status == "trickle":
            with suppress(OSError):
                self.wfile.write(b"HTTP/1.1 200 OK\r\nX-Slow: ")
                while self.wfile.write(b"x"):
                    time.sleep(0.1)
            return
        self.send_response(status)
        self.send_header("Location", "/elsewhere")
        self.end_headers()

    def log_message(self, *_):
        pass


class SocksProxy(_InThread, ThreadingTCPServer):
    """Speaks SOCKS 5. It notes each host that is asked for, and leads to one port of loopback."""

    def __init__(self, port):
        self.target = ("127.0.0.1", port)
        self.hosts = []
        super().__init__(("127.0.0.1", 0), _Relay)
        self.url = f"socks5://127.0.0.1:{self.server_address[1]}"


class _Relay(StreamRequestHandler):
    def handle(self):
        self.rfile.read(self.rfile.read(2)[1])
        self.wfile.write(b"\5\0")
        self.server.hosts.append(self.rfile.read(self.rfile.read(5)[4] + 2)[:-2].decode())
        self.wfile.write(b"\5\0\0\1" + bytes(6))
        with socket.create_connection(self.server.target) as target, suppress(OSError):
            other = {target: self.request, self.request: target}
            while block := (ready := select.select(list(other), [], [])[0][0]).recv(1 << 16):
                other[ready].sendall(block)
