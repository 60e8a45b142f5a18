"""Reading bytes as a user's files, and small invented tables."""

import io
import tempfile
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pytest

from calc.errors import InputError
from calc.readers.files import InputFile
from calc.readers.kinds import read
from calc.readers.options import load_options
from calc.readers.reading import Reading
from calc.text import language

SMALL = [10 * hour + 1000 for hour in range(24)]
LARGE = [hour + 30 for hour in range(24)]
TRAFFIC = [["時間帯", "小型車", "大型車"], *([hour, SMALL[hour], LARGE[hour]] for hour in range(24))]
START = datetime(2024, 11, 19, 12)


def reading(kind, content, options=None, into=None):
    """`content` is text, bytes, rows, or a dict of those by file name."""
    named = content if isinstance(content, dict) else {"table.csv": content}
    with tempfile.TemporaryDirectory() as folder:
        files = []
        for number, (name, each) in enumerate(named.items()):
            each = as_csv(each) if isinstance(each, list) else each
            Path(folder, str(number)).write_bytes(each.encode() if isinstance(each, str) else each)
            files.append(InputFile(Path(folder, str(number)), name))
        return read(kind, files, load_options(options or {}), into or Reading())


def data(kind, content, options=None):
    return reading(kind, content, options).settled().data


def questions(kind, content, options=None):
    return {question.option: question for question in reading(kind, content, options).questions}


def refusal(kind, content, options=None):
    """The English message with which the file is refused or queried."""
    with pytest.raises(InputError) as error:
        data(kind, content, options)
    with language("en"):
        return str(error.value)


def said(found):
    return "\n".join(text.en for text in (*found.warnings, *found.notes, *found.skipped))


def as_csv(rows, separator=","):
    def cell(value):
        return f'"{value}"' if separator in str(value) or "\n" in str(value) else str(value)

    return "".join(separator.join(map(cell, row)) + "\r\n" for row in rows)


def as_xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def as_zip(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def full_width(text):
    return "".join(chr(ord(char) + 0xFEE0) if "!" <= char <= "~" else char for char in str(text))


def rion(levels, start=START, last="00d 00:10:00.0", over=()):
    """Ten-minute records. Each statistic lies a fixed step from the Leq; None is a missing record."""
    lines = ["CSV", "Address,Start Time,Measurement Time,Leq,LE,Lmax,Lmin,Ly,LN1,LN2,LN3,LN4,LN5,Over,Under,"]
    for number, leq in enumerate(levels):
        cells = [
            "  -.-" if leq is None else f"{leq + step:5.1f}"
            for step in (0, 27.8, 12, -12, 0, 5, 3, -2, -6, -8)
        ]
        length = last if number == len(levels) - 1 else "00d 00:10:00.0"
        time = start + timedelta(minutes=10 * number)
        lines.append(
            f"{number + 1:6},{time:%Y/%m/%d %H:%M:%S},{length},{','.join(cells)},{'Over' if number in over else '----'},-----,"
        )
    return "\r\n".join(lines) + "\r\n"


def samples_log(levels, step_s=1.0, start=START):
    times = (start + timedelta(seconds=step_s * number) for number in range(len(levels)))
    rows = (
        f"{n},{time:%Y/%m/%d %H:%M:%S}.{time.microsecond // 100_000},{level}"
        for n, (time, level) in enumerate(zip(times, levels, strict=True))
    )
    return "Address,Start Time,Lp\n" + "\n".join(rows) + "\n"


def summary(content, options=None):
    return {
        (each["metric"], each["period"]): each["level"]
        for each in data("levels", content, options)["summary"]
    }
