"""A PostgreSQL server of the benchmark's own."""

import os
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

NOBODY = 65534
_VERSIONS = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
ENV = {"PATH": os.pathsep.join([*map(str, _VERSIONS), os.environ["PATH"]])}


def psql(url: str, script: str) -> str:
    command = ["psql", "-qAtX", "-v", "ON_ERROR_STOP=1", url]
    return subprocess.run(
        command, env=ENV, input=script, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


@contextmanager
def postgres() -> Iterator[Callable[[], dict[str, str]]]:
    """Gives a way to make an empty database. The server has its default settings."""
    user = NOBODY if os.getuid() == 0 else None
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    with tempfile.TemporaryDirectory(dir="/var/tmp") as folder:
        os.chmod(folder, 0o777)
        run = partial(subprocess.run, cwd=folder, env=ENV, user=user, check=True, stdout=subprocess.DEVNULL)
        run(["initdb", "-D", "data", "-U", "picket", "-E", "UTF8", "--locale=C", "--auth=trust"])
        run(["pg_ctl", "-D", "data", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k ''", "start"])

        def new_database() -> dict[str, str]:
            name = f"library{time.time_ns()}"
            run(["createdb", "-h", "127.0.0.1", "-p", port, "-U", "picket", name])
            return {"DATABASE_URL": f"postgres://picket@127.0.0.1:{port}/{name}"}

        try:
            yield new_database
        finally:
            run(["pg_ctl", "-D", "data", "-m", "immediate", "stop"])
