"""A server on loopback that the benchmark starts, calls, loads and stops."""

import http.client
import json
import os
import random
import re
import socket
import subprocess
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Headers = Mapping[str, str]


@dataclass
class Load:
    per_second: float
    p99_ms: float


class Server:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        folder.mkdir()
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port: int = probe.getsockname()[1]
        self.process_id = 0
        self.order = random.Random(6)

    @contextmanager
    def running(self, command: Sequence[str], env: Mapping[str, str]) -> Iterator[None]:
        """Its output goes to a file, as it would under a service manager."""
        with (self.folder / "log").open("w") as log:
            environment = {"PATH": os.environ["PATH"], **env}
            process = subprocess.Popen(command, cwd=self.folder, env=environment, stdout=log, stderr=log)
        try:
            self.process_id = process.pid
            self._wait_until_listening(process)
            yield
        finally:
            process.terminate()
            process.wait()

    def _wait_until_listening(self, process: subprocess.Popen[bytes]) -> None:
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            if process.poll() is not None:
                break
            time.sleep(0.05)
        raise RuntimeError(f"{process.args!r} did not start:\n{(self.folder / 'log').read_text()}")

    def call(self, method: str, path: str, headers: Headers, body: bytes = b"") -> tuple[bytes, Headers]:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(method, path, body or None, dict(headers))
            reply = connection.getresponse()
            content = reply.read()
        finally:
            connection.close()
        if not 200 <= reply.status < 300:
            raise RuntimeError(f"{method} {path} gave {reply.status}: {content[:300]!r}")
        return content, {name.lower(): value for name, value in reply.getheaders()}

    def get(self, path: str, headers: Headers | None = None) -> bytes:
        return self.call("GET", path, headers or {})[0]

    def send_json(self, method: str, path: str, body: object, headers: Headers | None = None) -> Any:
        headers = {"content-type": "application/json", **(headers or {})}
        return json.loads(self.call(method, path, headers, json.dumps(body).encode())[0])

    def send_file(self, path: str, jpeg: bytes, headers: Headers) -> Any:
        boundary = "a-boundary-that-no-picture-holds"
        head = f'--{boundary}\r\ncontent-disposition: form-data; name="file"; filename="a.jpg"\r\n\r\n'
        body = head.encode() + jpeg + f"\r\n--{boundary}--\r\n".encode()
        headers = {"content-type": f"multipart/form-data; boundary={boundary}", **headers}
        return json.loads(self.call("POST", path, headers, body)[0])

    def load(
        self, paths: Sequence[str], headers: Headers | None = None, connections: int = 32, seconds: int = 3
    ) -> Load:
        """Fails unless every reply is a success."""
        # wrk takes a redirect for a success, and `get` does not.
        self.get(paths[0], headers)
        listed = self.folder / "paths"
        # In a new order, so that a slow load does not meet the same few paths each round.
        listed.write_text("\n".join(self.order.sample(paths, len(paths))))
        command = ["wrk", "-t1", f"-c{connections}", f"-d{seconds}s", "--timeout", "60s"]
        for name, value in (headers or {}).items():
            command += ["-H", f"{name}: {value}"]
        script = str(Path(__file__).with_name("paths.lua"))
        command += ["-s", script, f"http://127.0.0.1:{self.port}", "--", str(listed)]
        said = subprocess.run(command, check=True, capture_output=True, text=True).stdout
        result = json.loads(said.splitlines()[-1])
        if result["failures"] or not result["requests"]:
            raise RuntimeError(f"requests like {paths[0]} failed:\n{said}")
        self._wait_until_idle()
        per_second = result["requests"] / result["microseconds"] * 1e6
        return Load(per_second, result["p99"] / 1000)

    def _wait_until_idle(self) -> None:
        """Requests that wrk left behind must not take time from whoever is measured next."""
        before = None
        for _ in range(20):
            times = self.processor_seconds()
            if times == before:
                return
            before = times
            time.sleep(0.1)

    def processor_seconds(self) -> float:
        ticks = Path(f"/proc/{self.process_id}/stat").read_text().split()[13:15]
        return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")

    def megabytes(self, field: str) -> float:
        """`VmRSS` is the memory in use now, and `VmHWM` the most there has been."""
        found = re.search(rf"{field}:\s+(\d+) kB", Path(f"/proc/{self.process_id}/status").read_text())
        assert found
        return int(found[1]) * 1024 / 1e6
