"""The data that every server gets. It is seeded, so each run has the same."""

import itertools
import random
import time
from collections.abc import Iterator
from dataclasses import dataclass

import pyvips

IMAGES = 100_000
TAGS_PER_IMAGE = 5

_words = random.Random(1)
TAGS = list(dict.fromkeys("".join(_words.choices("abcdefghijklmnopqrstuvwxyz", k=7)) for _ in range(2000)))
# Zipf's law: the tag of rank n is used 1/n as often as the first.
_WEIGHTS = list(itertools.accumulate(1 / rank for rank in range(1, len(TAGS) + 1)))


@dataclass
class Image:
    number: int
    id: str
    filename: str
    sha256: str
    tags: list[str]
    size_bytes: int
    taken_at: str | None
    caption: str | None


def draw_tags(source: random.Random, count: int) -> list[str]:
    tags: dict[str, None] = {}
    while len(tags) < count:
        tags[source.choices(TAGS, cum_weights=_WEIGHTS)[0]] = None
    return list(tags)


def images(count: int) -> Iterator[Image]:
    """One in fifty is private, so that a visitor's scope has work to do. Nine in ten have a date, in no order,
    and one in five a caption of six words."""
    source = random.Random(2)
    for number in range(1, count + 1):
        tags = draw_tags(source, TAGS_PER_IMAGE)
        if number % 50 == 0:
            tags[-1] = "private"
        id, sha256 = source.randbytes(12).hex(), source.randbytes(32).hex()
        clock = time.gmtime(source.randrange(1_000_000_000, 1_600_000_000))
        taken_at = time.strftime("%Y-%m-%dT%H:%M:%S", clock) if number % 10 else None
        caption = None if number % 5 else " ".join(source.choices(TAGS, k=6))
        size_bytes = source.randrange(1_000_000, 5_000_000)
        yield Image(number, id, f"IMG_{number:07}.jpg", sha256, tags, size_bytes, taken_at, caption)


def tag_pairs(count: int) -> list[list[str]]:
    """People search for tags as often as they use them, so common tags come up most."""
    source = random.Random(3)
    return [draw_tags(source, 2) for _ in range(count)]


def photo(width: int = 3264, height: int = 2448, seed: int = 0) -> bytes:
    """Shapes at several scales, and grain. At 8 megapixels it is as large as a phone's JPEG."""

    def band(offset: int) -> pyvips.Image:
        cells = (width // 3, width // 20, width // 150)
        layers = [pyvips.Image.perlin(width, height, cell_size=cell, seed=seed + offset) for cell in cells]
        return layers[0] * 90 + layers[1] * 40 + layers[2] * 20

    grain = pyvips.Image.gaussnoise(width, height, mean=128, sigma=6, seed=seed)
    picture = (band(0).bandjoin([band(1), band(2)]) + grain).cast("uchar").copy(interpretation="srgb")
    return bytes(picture.jpegsave_buffer(Q=90, subsample_mode="on"))


def unique(jpeg: bytes) -> bytes:
    """The same picture in other bytes, so that no server takes it for a duplicate."""
    return jpeg[:2] + b"\xff\xfe\x00\x12" + random.SystemRandom().randbytes(16) + jpeg[2:]
