"""A 12-megapixel HEIC, from upload to thumbnail: by Picket's own decoder, and by way of libheif's converter."""

import struct
import subprocess
from functools import partial
from pathlib import Path

import pyvips

import data
from picket import Picket
from report import at_most, for_information, medians, milliseconds

WIDTH, HEIGHT, TILE = 4032, 3024, 512


def encode(picture: pyvips.Image, folder: Path) -> bytes:
    # With no EXIF, the data in the result is the picture's alone.
    picture.pngsave(str(folder / "in.png"), compression=1, keep="none")
    command = ["heif-enc", "-q", "45", "-p", "preset=fast", "-o", "out.heic", "in.png"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return (folder / "out.heic").read_bytes()


def box(name: bytes, *parts: bytes) -> bytes:
    return struct.pack(">I", 8 + sum(map(len, parts))) + name + b"".join(parts)


def body_of(name: bytes, file: bytes) -> bytes:
    start = file.index(name)
    return file[start + 4 : start - 4 + int.from_bytes(file[start - 4 : start])]


def in_tiles(picture: pyvips.Image, folder: Path) -> bytes:
    """As phones write it: a grid, which is item 1, of tiles that are encoded one by one."""
    columns, rows = -(-WIDTH // TILE), -(-HEIGHT // TILE)
    padded = picture.embed(0, 0, columns * TILE, rows * TILE, extend="copy")
    tiles = [
        encode(padded.crop(x * TILE, y * TILE, TILE, TILE), folder)
        for y in range(rows)
        for x in range(columns)
    ]
    items = [
        struct.pack(">4B2H", 0, 0, rows - 1, columns - 1, WIDTH, HEIGHT),
        *(body_of(b"mdat", t) for t in tiles),
    ]
    ids, plain, count = range(2, len(items) + 1), bytes(4), struct.pack(">H", len(items))
    properties = [
        box(b"hvcC", body_of(b"hvcC", tiles[0])),
        *(box(b"ispe", plain, struct.pack(">2I", *size)) for size in ((TILE, TILE), (WIDTH, HEIGHT))),
    ]
    owned = [b"\0\1\1\3", *(struct.pack(">H3B", id, 2, 0x81, 2) for id in ids)]
    entries = [box(b"infe", b"\2\0\0\0\0\1\0\0grid\0")]
    entries += [box(b"infe", b"\2\0\0\1", struct.pack(">H", id), b"\0\0hvc1\0") for id in ids]

    def head(offset: int) -> bytes:
        places = []
        for id, item in enumerate(items, 1):
            places.append(struct.pack(">3H2I", id, 0, 1, offset, len(item)))
            offset += len(item)
        return box(b"ftyp", b"heic\0\0\0\0mif1heic") + box(
            b"meta",
            plain,
            box(b"hdlr", bytes(8), b"pict", bytes(13)),
            box(b"pitm", plain, b"\0\1"),
            box(b"iloc", plain, b"\x44\0", count, *places),
            box(b"iinf", plain, count, *entries),
            box(b"iref", plain, box(b"dimg", struct.pack(f">{len(ids) + 2}H", 1, len(ids), *ids))),
            box(b"iprp", box(b"ipco", *properties), box(b"ipma", bytes(6), count, *owned)),
        )

    return head(len(head(0)) + 8) + box(b"mdat", *items)


def heic(folder: Path) -> None:
    picket = Picket(folder / "picket", 0)
    picture = pyvips.Image.new_from_buffer(data.photo(WIDTH, HEIGHT), "").copy_memory()
    files = {
        "in 48 tiles, as from a phone": in_tiles(picture, folder),
        "in one piece": encode(picture, folder),
    }

    def convert(file: bytes) -> bytes:
        (folder / "in.heic").write_bytes(file)
        subprocess.run(
            ["heif-convert", "-q", "90", "in.heic", "out.jpg"], cwd=folder, check=True, capture_output=True
        )
        return (folder / "out.jpg").read_bytes()

    with picket.as_owner():
        jwt = picket.jwt()

        def by_picket(file: bytes) -> None:
            unique = file + box(b"free", data.unique(b""))
            picket.get(picket.send_file("/api/v1/images", unique, jwt)["thumbnailUrl"])

        def by_libheif(file: bytes) -> None:
            picket.get(picket.upload(convert(file), jwt))

        for kind, file in files.items():
            works = (partial(milliseconds, partial(way, file)) for way in (by_picket, by_libheif, convert))
            ours, theirs, converting = medians(*works, rounds=9)
            at_most(1, f"12-megapixel HEIC {kind}, upload to thumbnail", ours, theirs, " ms", "by libheif:")
            for_information("The same", ours, converting, " ms", "libheif's conversion alone:")
