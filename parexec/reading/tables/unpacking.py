"""From a file to its text, whatever packs or encodes it, and never more of it than a limit."""

import codecs
import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from charset_normalizer import from_bytes

LONGEST_LINE = 2**20
_LEGACY = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "big5", "cp949", "mac_roman"]
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


class Unreadable(ValueError):
    """What is wrong with a file, in words that follow its name."""


def too_large(limit: int) -> Unreadable:
    """The refusal of a file that unpacks to more than ``limit`` bytes."""
    return Unreadable(
        f"holds more than {limit / 1e6:,.6g} MB once unpacked, which is the limit. Give less of it"
    )


def is_workbook(path: Path) -> bool:
    """Whether the file is an Excel workbook, whatever it is called."""
    with _explained():
        if _magic(path) != b"PK":
            return False
        with zipfile.ZipFile(path) as archive:
            return "xl/workbook.xml" in archive.namelist()


@contextmanager
def unpacked(path: Path, limit: int) -> Iterator[tuple[IO[bytes], str, int]]:
    """The bytes of a plain, gzipped or zipped file, its name inside, and the size that it claims.

    The claim is checked first, to refuse quickly. The bytes are counted too, since it may be false.
    """
    with _explained(), ExitStack() as stack:
        magic, name, size = _magic(path), path.name, path.stat().st_size
        source: Any = stack.enter_context(path.open("rb"))
        if magic == b"\x1f\x8b":
            source.seek(max(size - 4, 0))
            size = max(size, int.from_bytes(source.read(4), "little"))
            source.seek(0)
            source = stack.enter_context(gzip.GzipFile(fileobj=source))
            if size > 1100 * path.stat().st_size:  # more than gzip can pack, so the end is missing
                raise EOFError
        elif magic == b"PK":
            archive = stack.enter_context(zipfile.ZipFile(source))
            member = _only_member(archive)
            name, size = Path(member.filename).name, member.file_size
            source = stack.enter_context(archive.open(member))
        if size > limit:
            raise too_large(limit)
        yield io.BufferedReader(_Counted(source, limit), 2**18), name, size


def encoding_of(head: bytes) -> str:
    """The encoding of a text that begins with ``head``."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    # Zero bytes after some lines of text are damage, whose line is named when it is reached.
    binary = even + odd > len(head) / 500 + 1 and head.count(b"\n", 0, head.find(0)) < 3
    if head.startswith((b"\xd0\xcf\x11\xe0", b"PAR1", b"%PDF")) or binary:
        raise Unreadable("is not text, gzip, zip or .xlsx. Save it as CSV")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # Digits say nothing of an encoding, so the commonest one wins wherever it is plausible.
        matches = from_bytes(head[: head.rfind(b"\n") + 1 or None], cp_isolation=_LEGACY)
        best = matches.best()
        western = any("cp1252" in match.could_be_from_charset for match in matches)
        return "cp1252" if western or best is None else best.encoding
    return "utf-8"


class _Counted(io.RawIOBase):
    """A stream that stops at a limit on its size, or on the length of a line."""

    def __init__(self, source: IO[bytes], limit: int) -> None:
        self._source, self._limit, self._read, self._line = source, limit, 0, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._source.read(min(len(buffer), LONGEST_LINE))
        self._read += len(data)
        end = max(data.rfind(b"\n"), data.rfind(b"\r"))
        self._line = self._line + len(data) if end < 0 else len(data) - end
        if self._read > self._limit:
            raise too_large(self._limit)
        if self._line > LONGEST_LINE:
            raise Unreadable("has a line of over a million characters, so it is not a table")
        buffer[: len(data)] = data
        return len(data)


def _magic(path: Path) -> bytes:
    if not path.is_file():
        cause = "is not a regular file" if path.exists() else "does not exist"
        raise Unreadable("is a folder. Name the files in it" if path.is_dir() else cause)
    with path.open("rb") as file:
        start = file.read(4)
    return start[:2] if start[:2] != b"PK" or start[2:] in (b"\x03\x04", b"\x05\x06") else b""


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo:
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir() and not Path(member.filename).name.startswith(".")
    ]
    if len(members) != 1:
        raise Unreadable(f"holds {len(members)} files, and must hold one. Unpack it first")
    if members[0].flag_bits & 1:
        raise Unreadable("is locked with a password. Unpack it first")
    if members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile puts no bound on what one read of the other methods unpacks.
        raise Unreadable("is packed by an unusual method. Unpack it first")
    return members[0]


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (EOFError, zlib.error, zipfile.BadZipFile, gzip.BadGzipFile, NotImplementedError):
        raise Unreadable("is damaged or cut short. Copy or download it again") from None
    except OSError as error:
        raise Unreadable(f"cannot be read: {(error.strerror or str(error)).lower()}") from None
