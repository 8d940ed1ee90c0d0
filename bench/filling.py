"""Records written straight into Picket's database, since uploading so many would take hours. They have no files."""

import functools
import sqlite3
from contextlib import closing
from pathlib import Path

import data
from postgres import psql

Row = tuple[int | str | None, ...]
COLUMNS = [
    *("seq", "id", "filename", "folded_name", "mime_type", "width", "height", "animated", "size_bytes"),
    *("sha256", "created_at"),
]
NEWER_COLUMNS = ["taken_at", "caption", "camera", "uploader_id", "uploader_name", "colours"]
COUNTS_MIGRATION = Path(__file__).parents[1] / "library/core/migrations/sqlite/0005_image_counts.sql"


@functools.cache
def _rows(count: int) -> tuple[list[Row], list[Row]]:
    images: list[Row] = []
    tags: list[Row] = []
    for one in data.images(count):
        file = (one.filename, one.filename.lower(), "image/jpeg", 3264, 2448, 0, one.size_bytes, one.sha256)
        uploader = f"user{one.number % 5}"
        added = 1_600_000_000_000 + one.number * 1000
        newer = (one.taken_at, one.caption, "", uploader, uploader, "88aacc667755443322")
        images.append((one.number, one.id, *file, added, *newer))
        tags.extend((one.number, tag) for tag in one.tags)
    return images, tags


def fill_sqlite(file: Path, count: int) -> None:
    """An earlier Picket, which may be measured beside this one, has fewer columns and keeps counts."""
    images, tags = _rows(count)
    with closing(sqlite3.connect(file)) as db, db:
        db.execute("PRAGMA cache_size = -1000000")
        is_earlier = db.execute("SELECT 1 FROM sqlite_schema WHERE name = 'image_counts'").fetchone()
        columns = COLUMNS if is_earlier else COLUMNS + NEWER_COLUMNS
        insert = f"INSERT INTO images ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"
        db.executemany(insert, (row[: len(columns)] for row in images))
        db.executemany("INSERT INTO image_tags VALUES (?, ?)", tags)
        if is_earlier:
            db.executescript("DROP TABLE image_counts;" + COUNTS_MIGRATION.read_text())


def fill_postgres(url: str, count: int) -> None:
    def copy(target: str, rows: list[Row]) -> str:
        lines = ("\t".join("\\N" if value is None else str(value) for value in row) + "\n" for row in rows)
        return f"COPY {target} FROM STDIN;\n{''.join(lines)}\\.\n"

    images, tags = _rows(count)
    is_earlier = psql(url, "SELECT to_regclass('image_counts');").strip()
    columns = COLUMNS if is_earlier else COLUMNS + NEWER_COLUMNS
    counts = "DROP TABLE image_counts;" + COUNTS_MIGRATION.read_text().replace(" WITHOUT ROWID", "")
    steps = [
        # The rows are known to fit, and checking each tag's image would take minutes.
        "SET session_replication_role = replica;",
        copy(f"images ({', '.join(columns)})", [row[: len(columns)] for row in images]),
        copy("image_tags", tags),
        f"ALTER TABLE images ALTER seq RESTART {count + 1};",
        "ANALYZE;" + counts if is_earlier else "",
        "VACUUM ANALYZE; CHECKPOINT;",
    ]
    psql(url, "\n".join(steps))
