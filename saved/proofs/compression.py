"""Certificates that are compressed: written by the ending of their name, and read by their first bytes."""

import bz2
import lzma
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any

from dctaxi.engine.errors import DctaxiError, TooLarge
from dctaxi.saved.disk.atomic import write_atomic
from dctaxi.saved.disk.decoding import MAX_FILE_BYTES, read_text
from dctaxi.saved.proofs.ratio_verifier import BROKEN_PACKING, OPENERS

MAX_UNPACKED_BYTES = 600 * 10**6
PACKERS: dict[str, Callable[[], Any]] = {
    ".gz": lambda: zlib.compressobj(4, wbits=31),
    ".xz": lambda: lzma.LZMACompressor(preset=1),
    ".bz2": bz2.BZ2Compressor,
}
OTHER_PACKINGS = (".zip", ".zst", ".zstd", ".7z", ".lz4", ".br", ".lzma", ".tgz", ".z")


def check_ending(path: Path) -> None:
    if path.suffix.lower() in OTHER_PACKINGS:
        raise DctaxiError(f"{path}: a certificate's name may end in .json, {', '.join(PACKERS)}")


def write_packed(path: Path, chunks: Iterable[str]) -> None:
    check_ending(path)
    packer = PACKERS.get(path.suffix.lower())
    write_atomic(path, _packed(chunks, packer()) if packer else chunks, MAX_FILE_BYTES)


def _packed(chunks: Iterable[str], packer: Any) -> Iterator[bytes]:
    size = 0
    for chunk in chunks:
        if (size := size + len(data := chunk.encode("utf-8", "backslashreplace"))) > MAX_UNPACKED_BYTES:
            raise TooLarge(f"not written: unpacked it would pass {MAX_UNPACKED_BYTES // 10**6} MB")
        yield packer.compress(data)
    yield packer.flush()


def read_packed(path: Path) -> str:
    opener = None
    if path.is_file():  # A pipe can be read only once.
        with path.open("rb") as file:
            opener = OPENERS.get(file.read(2))
    if opener is None:
        return read_text(path)
    data = bytearray()
    try:
        with opener(path) as file:
            while chunk := file.read(1 << 20):
                data += chunk
                if len(data) > MAX_UNPACKED_BYTES:
                    raise TooLarge(
                        f"unpacked, the file is over the limit of {MAX_UNPACKED_BYTES // 10**6} MB"
                    )
        return data.decode("utf-8-sig")
    except (*BROKEN_PACKING, UnicodeError) as error:
        raise DctaxiError(f"the compressed file is damaged or cut short ({error}); write it again") from None
