"""Open a file as lines of UTF-8 text: unpack it, decode it, and check its size."""

import bz2
import codecs
import gzip
import lzma
import os
import re
import zipfile
import zlib
from copy import copy
from io import BytesIO
from typing import Any

from .._files import user_path
from .kinds import folded
from .options import ReadOptions
from .text import Text
from .workbook import choose_sheet, sheet_as_text

MAX_FILE_BYTES = 300_000_000
MAX_UNPACKED_BYTES = 2_000_000_000
ZIP = b"PK\x03\x04"
UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh91AY": bz2.open, b"\xfd7zXZ": lzma.open}
XLS = b"\xd0\xcf\x11\xe0"
DAMAGED = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    RuntimeError,
    KeyError,
    SyntaxError,
)
NO_TABLE = re.compile(r"(.*/)?(\.|__MACOSX|read.?me|licen[cs]e|metadata).*|.*(/|\.(pdf|html?|xml|md))", re.I)
LEGACY = ("cp1252", "cp932", "gb18030", "cp1251", "cp950", "cp949", "cp1250", "cp1253", "cp1254", "mac_roman")
DATE_WORDS = ("日付", "日期", "时间", "дата", "год", "날짜", "年")
OTHER_FORMATS = {  # how such a file starts, and the call that reads it
    "a Stata": (rb"<stata_dta>|[f-s][\x01\x02]\x01\x00", "pandas.read_stata({!r})"),
    "an SPSS": (rb"\$FL[23]", "pandas.read_spss({!r})"),
    "a SAS": (rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}", "pandas.read_sas({!r})"),
    "an R": (rb"RD[ABX][23]\n|X\n\0\0\0|A\n[23]\n\d{6}\n\d{6}\n", "pyreadr.read_r({!r}).popitem()[1]"),
    "a Parquet": (rb"PAR1[^ -~\t\r\n]", "pandas.read_parquet({!r})"),
}
HEAD_BYTES = 100_000  # where the names of the columns are looked for


def _guess_encoding(data: bytes, options: ReadOptions) -> tuple[str, list[str]]:
    start = data[:HEAD_BYTES]
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32", []
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16", []
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.8 * len(high_bytes) and b"\0\0\0" not in start:
            return name, []
    if data.isascii() or start.startswith(codecs.BOM_UTF8) or data.decode(errors="ignore").encode() == data:
        return "utf-8", []
    # In a Western text, most letters beyond ASCII stand alone.
    western = len(re.findall(rb"[\x80-\xff]", start)) <= 1.5 * len(re.findall(rb"[\x80-\xff]+", start))
    western = western and not re.search(rb"([\x81-\x9f][\x40-\xfc]){2}", start)  # the pairs of Shift-JIS
    asked = [folded(name) for name in (options.column, options.by, *(options.time or []))]
    readings = {name: folded(start.decode(name, "replace")) for name in LEGACY}
    for word in [name for name in asked if not name.isascii()] + ([] if western else list(DATE_WORDS)):
        for name, reading in readings.items():
            if word in reading:
                return name, [] if name == LEGACY[0] else [f"The encoding is {name}, which shows {word!r}."]
    doubt = 'The encoding is unknown; if names look wrong, set encoding, such as "cp932", "gbk" or "cp1251".'
    return LEGACY[0], [] if western else [doubt]


def _decoded(data: bytes, name: str, options: ReadOptions) -> Text:
    encoding, notes = (options.encoding, []) if options.encoding else _guess_encoding(data, options)
    try:
        if encoding != "utf-8" or not data.isascii():
            data = data.decode(encoding, "strict" if options.encoding else "replace").encode()
    except LookupError:
        raise ValueError(f'Unknown encoding {encoding!r}; try "utf-8", "cp1252" or "cp932".') from None
    except UnicodeError:
        raise ValueError(f"{name} is not in the encoding {encoding!r}; name another.") from None
    data = data.removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
    if b"\0" in data or data.startswith(b"%PDF"):
        raise ValueError(f"{name} is neither text nor a workbook; save it as CSV, or name its encoding.")
    if re.match(rb"\s*(<(!doctype|html|\?xml|table)|\[?\s*\{\s*\")", data[:1000], re.I):
        raise ValueError(f"{name} holds HTML, XML or JSON, not a table; download or save it as CSV.")
    return Text(data, name, notes)


def _opened(data: bytes, name: str, options: ReadOptions, *, packed: bool = False) -> Text:
    if len(data) > MAX_FILE_BYTES:
        raise ValueError(f"{name} unpacks to more than the limit of {MAX_FILE_BYTES / 1e6:.0f} MB.")
    for start, unpack in UNPACKERS.items():
        if data.startswith(start) and not packed:
            return _opened(unpack(BytesIO(data)).read(MAX_FILE_BYTES + 1), name, options, packed=True)
    for program, (start, call) in OTHER_FORMATS.items():
        if re.match(start, data):
            raise ValueError(
                f"{name} is {program} file, which is not read. Export it as CSV, or pass its column from "
                f"Python: ll.report({call.format(name)}[{options.column or 'NAME'!r}].dropna())."
            )
    if data.startswith(XLS):
        return sheet_as_text(data, name, options.sheet)
    if not data.startswith(ZIP):
        if options.sheet is not None:
            raise ValueError(f"{name} is no workbook, so it has no sheet {str(options.sheet)!r}.")
        return _decoded(data, name, options)
    archive = zipfile.ZipFile(BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise ValueError(f"{name} unpacks to more than the limit of 2 GB; export one table as CSV.")
    members = archive.namelist()
    if {"[Content_Types].xml", "content.xml"} & set(members):
        return sheet_as_text(data, name, options.sheet)
    tables = [member for member in members if not NO_TABLE.fullmatch(member)]
    if packed or not tables:
        raise ValueError(f"{name} is an archive in which no table was found; unpack it first.")
    if len(tables) > 1 or options.sheet in members:
        tables = [choose_sheet(members, options.sheet, tables, "files in the archive may hold tables")]
        options = copy(options)
        options.sheet = None
    text = _opened(archive.open(tables[0]).read(MAX_FILE_BYTES + 1), tables[0], options, packed=True)
    text.notes.insert(0, f"The file in the archive is {tables[0]!r}.")
    return text


def open_text(path: str | os.PathLike[str], options: ReadOptions) -> Text:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"The path must be text, not {path!r}.")
    path = user_path(path)
    try:
        if not path.is_file():
            raise ValueError(
                f"{path} is a folder, not a file." if path.is_dir() else f"There is no file {path}."
            )
        if (size := path.stat().st_size) > MAX_FILE_BYTES:
            raise ValueError(
                f"{path.name} has {size / 1e6:,.0f} MB; the limit is {MAX_FILE_BYTES / 1e6:.0f} MB."
            )
        return _opened(path.read_bytes(), path.name, options)
    except DAMAGED:
        raise ValueError(f"{path.name} is damaged or has a password; save it as CSV or .xlsx.") from None
    except OSError as error:
        raise ValueError(f"{path} cannot be opened: {error.strerror}.") from None
