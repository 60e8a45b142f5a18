"""The files given to a reader: their sizes, their encodings, and what a zip holds."""

import codecs
import lzma
import re
import shutil
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from calc.errors import InputError, Problem
from calc.readers import limits
from calc.text import Text

ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, OSError, ValueError)
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_MARKS = [
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_WITH_A_DIGIT = re.compile(rb"[0-9][^\n]*")
_UNUSUAL = re.compile("[\x80-\x9f\uff61-\uff9f\ue000-\uf8ff]")


@dataclass(frozen=True)
class InputFile:
    """A file on disk, and the name by which its user knows it."""

    path: Path
    name: str

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem

    def head(self, size: int = 4096) -> bytes:
        with self.path.open("rb") as stream:
            return stream.read(size)

    def error(self, ja: str, en: str) -> InputError:
        return InputError(Problem(Text(ja, en), place=Text.of(self.name)))

    def check_size(self, limit: int) -> None:
        if self.path.stat().st_size > limit:
            size = limit // limits.MEGABYTE
            raise self.error(
                f"ファイルが上限の {size:,} MB を超えています", f"The file is over the limit of {size:,} MB"
            )


def local_files(paths: Sequence[str | Path]) -> list[InputFile]:
    """Files named on a command line. A Shapefile brings its other parts along."""
    found = dict.fromkeys(map(Path, paths))
    for path in [path for path in found if path.suffix.lower() == ".shp" and path.is_file()]:
        parts = (
            p for p in path.parent.iterdir() if p.stem == path.stem and p.suffix.lower() in SHAPEFILE_PARTS
        )
        found.update(dict.fromkeys(sorted(parts)))
    return [InputFile(path, path.name) for path in found]


@contextmanager
def unpacked(files: Sequence[InputFile]) -> Iterator[list[InputFile]]:
    """The files, with each zip replaced by what it holds. A member's own path is only ever a label."""
    with TemporaryDirectory(prefix="eia-read-") as folder:
        unpacker = _Unpacker(Path(folder))
        for file in files:
            _check_readable(file)
            unpacker.add(file, 0)
        if not unpacker.files:
            raise InputError(Problem(Text("読み込むファイルがありません", "There is no file to read")))
        yield unpacker.files


def is_workbook(file: InputFile) -> bool:
    """An xlsx file, whatever its name."""
    if not file.head(4).startswith(b"PK"):
        return False
    with open_zip(file) as archive:
        return "xl/workbook.xml" in archive.namelist()


@contextmanager
def open_zip(file: InputFile) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(file.path) as archive:
            _check_packing(file, archive)
            yield archive
    except InputError:
        raise
    except ZIP_FAULTS as fault:
        raise file.error(
            "圧縮ファイルが壊れているか、パスワードで保護されています",
            "The archive is damaged or protected by a password",
        ) from fault


def _check_packing(file: InputFile, archive: zipfile.ZipFile) -> None:
    size = sum(member.file_size for member in archive.infolist())
    if size > max(50 * limits.MEGABYTE, limits.PACKING * file.path.stat().st_size):
        raise file.error(
            f"展開後の大きさが上限（圧縮時の {limits.PACKING} 倍）を超えます",
            f"Unpacked, it is over the limit of {limits.PACKING} times its packed size",
        )


def has_more_lines(file: InputFile, limit: int) -> bool:
    """Whether more than `limit` lines of a text file hold a digit. Far quicker than reading them as rows."""

    def exceeds(count: Callable[[bytes], int]) -> bool:
        with file.path.open("rb") as stream:
            blocks = iter(lambda: stream.read(limits.MEGABYTE) + stream.readline(limits.MEGABYTE), b"")
            return any(total > limit for total in accumulate(map(count, blocks)))

    return exceeds(lambda block: block.count(b"\n")) and exceeds(
        lambda block: _WITH_A_DIGIT.subn(b"", block)[1]
    )


def check_unpacked_size(file: InputFile, size: int, limit: int) -> None:
    if size > limit:
        megabytes = limit // limits.MEGABYTE
        raise file.error(
            f"展開後の大きさが上限の {megabytes:,} MB を超えます",
            f"Unpacked, it is over the limit of {megabytes:,} MB",
        )


def detect_encoding(file: InputFile, chosen: str | None = None) -> str:
    """The encoding that a byte-order mark names, else the first of UTF-8, CP932 and EUC-JP that fits."""
    head = file.head()
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if chosen:
        return chosen
    if head.count(0) > len(head) // 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if b"\x1b$B" in head:
        return "iso2022_jp"
    if _first_bad_line(file, "utf-8") is None:
        return "utf-8"
    faults = {encoding: _first_bad_line(file, encoding) for encoding in ("cp932", "euc_jp")}
    fitting = [encoding for encoding, line in faults.items() if line is None]
    if not fitting:
        line = max(faults["cp932"] or 0, _first_bad_line(file, "utf-8") or 0)
        raise file.error(
            f"{line} 行目の文字を UTF-8 でも Shift_JIS でも読めません。どちらかで保存し直してください",
            f"Line {line} is neither UTF-8 nor Shift_JIS text; save the file in one of them",
        )
    sample = file.head(limits.MEGABYTE)
    return min(fitting, key=lambda encoding: len(_UNUSUAL.findall(sample.decode(encoding, "ignore"))))


def _first_bad_line(file: InputFile, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    with file.path.open("rb") as stream:
        while True:
            block = stream.read(limits.MEGABYTE)
            try:
                decoder.decode(block, final=not block)
            except UnicodeDecodeError as fault:
                return line + block.count(b"\n", 0, fault.start)
            if not block:
                return None
            line += block.count(b"\n")


def _check_readable(file: InputFile) -> None:
    try:
        empty = not file.path.is_file() or not file.head(1)
    except OSError:
        empty = True
    if empty and file.suffix not in SHAPEFILE_PARTS:
        raise file.error("ファイルがないか、開けないか、空です", "The file is missing, unreadable or empty")
    file.check_size(limits.FILE_BYTES)


@dataclass
class _Unpacker:
    folder: Path
    files: list[InputFile] = field(default_factory=list)
    size: int = 0
    members: int = 0

    def add(self, file: InputFile, depth: int) -> None:
        if not file.head(4).startswith((b"PK\x03\x04", b"PK\x05\x06")) or is_workbook(file):
            self.files.append(file)
            return
        if depth >= limits.ZIP_DEPTH:
            raise file.error(
                f"zip の入れ子は {limits.ZIP_DEPTH} 段までです",
                f"Zips may be nested {limits.ZIP_DEPTH} deep at most",
            )
        with open_zip(file) as archive:
            members = [member for member in archive.infolist() if _is_content(member)]
            self._reserve(file, members)
            for member in sorted(members, key=_member_name):
                with archive.open(member) as source, self._new_path().open("wb") as target:
                    shutil.copyfileobj(source, target)  # stops at the declared size
                self.add(InputFile(Path(target.name), _member_name(member)), depth + 1)

    def _reserve(self, file: InputFile, members: list[zipfile.ZipInfo]) -> None:
        self.size += sum(member.file_size for member in members)
        check_unpacked_size(file, self.size, limits.UNPACKED_BYTES)
        if self.members + len(members) > limits.ZIP_MEMBERS:
            raise file.error(
                f"zip 内のファイルが上限の {limits.ZIP_MEMBERS:,} 個を超えています",
                f"The zip holds more than the limit of {limits.ZIP_MEMBERS:,} files",
            )

    def _new_path(self) -> Path:
        self.members += 1
        return self.folder / str(self.members)


def _is_content(member: zipfile.ZipInfo) -> bool:
    name = PurePosixPath(member.filename).name
    return member.file_size > 0 and not name.startswith("._") and name not in (".DS_Store", "Thumbs.db")


def _member_name(member: zipfile.ZipInfo) -> str:
    """Windows writes names in CP932 without saying so."""
    if member.flag_bits & 0x800:
        return member.filename
    raw = member.filename.encode("cp437", "replace")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp932", "replace")
