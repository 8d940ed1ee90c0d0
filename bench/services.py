"""PostgreSQL, Redis and S3, as replicas would share them."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from postgres import postgres
from server import Server

KEY, SECRET = "picket-benchmark", "a-secret-for-the-benchmark"


@contextmanager
def shared_services(folder: Path) -> Iterator[dict[str, str]]:
    """Gives Picket's settings for them."""
    redis, s3 = Server(folder / "redis"), Server(folder / "s3")
    (s3.folder / "bucket").mkdir()
    keys = ["--access-key", KEY, "--secret-key", SECRET]
    with (
        postgres() as new_database,
        redis.running(["redis-server", "--bind", "127.0.0.1", "--port", str(redis.port), "--save", ""], {}),
        s3.running(["s3s-fs", "--host", "127.0.0.1", "--port", str(s3.port), *keys, "."], {}),
    ):
        yield {
            **new_database(),
            "REDIS_URL": f"redis://127.0.0.1:{redis.port}",
            "STORAGE_URL": "s3://bucket",
            "AWS_ENDPOINT_URL": f"http://127.0.0.1:{s3.port}",
            "AWS_ACCESS_KEY_ID": KEY,
            "AWS_SECRET_ACCESS_KEY": SECRET,
        }
