"""Delimited text as people and spreadsheets save it."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Collection, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._errors import InputError, listing
from ._message import Floats

MISSING = frozenset({"", "na", "n/a", "nan", "nat", "null", "none", "#n/a", "<na>", "-"})

_DELIMITERS = (",", ";", "\t", "|", " ")
_TITLE_LINES = 50
_SPACES = re.compile(r"(?<=\d)[ '\u00a0\u202f\u2009\u2019](?=\d{3}(?!\d))")
_POINT = re.compile(r"[-+]?((\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_SWAP = str.maketrans(",.", ".,")


def read_csv(
    path: Path,
    is_header: Callable[[list[str]], bool],
    wanted: str,
    numeric: Callable[[str], bool],
    required: Collection[str],
    notes: list[str],
) -> pd.DataFrame:
    """Reads the table under the first row that ``is_header`` accepts.

    Columns stay text, with None where empty, unless ``numeric`` accepts their name and they hold
    numbers. Those whose lower-case name is in ``required`` must hold numbers.
    """
    text = _decode(path, notes)
    delimiter, header_line = _find_header(text, is_header, path, wanted)
    rows = (row for row in _rows(text, delimiter, path) if row[0] >= header_line)
    header = [name.strip() for name in next(rows)[1]]
    while not header[-1]:
        header.pop()
    lines, records = [], []
    for line, fields in rows:
        if len(fields) != len(header):
            fields = _fit_to_header(fields, len(header), f"Line {line} of {path}")
        lines.append(line)
        records.append(fields)
    cells = list(zip(*records, strict=True)) if records else [() for _ in header]
    reader = _NumberReader(path, lines, delimiter)
    chosen = {j: name for j, name in enumerate(header) if numeric(name)}
    numbers = reader.read(cells, chosen, required)
    columns = {
        j: numbers[j] if j in numbers else np.array([c.strip() or None for c in column], object)
        for j, column in enumerate(cells)
    }
    return pd.DataFrame(columns).set_axis(header, axis="columns")


def _decode(path: Path, notes: list[str]) -> str:
    data = path.read_bytes()
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path} is a workbook or an archive. Save the table as CSV.")
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif (head := data[:2000]).count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise InputError(f"{path} is not a text file, or is cut short.") from None
        text = data.decode("cp1252", errors="replace")
        notes.append(f"{path.name} is not UTF-8, so its text was read as Windows-1252.")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _rows(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not blank, each with its line number."""
    source = io.StringIO(text, newline=None)
    lines = (line.strip() for line in source) if delimiter == " " else source
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    last = 0
    try:
        for fields in reader:
            first, last = last + 1, reader.line_num
            if last > first:
                _refuse_open_quote(fields, delimiter, f"line {first} of {path}")
            if "".join(fields).strip():
                yield first, fields
    except csv.Error as error:
        raise InputError(f"Cannot read line {last + 1} of {path}: {error}.") from None


def _refuse_open_quote(fields: list[str], delimiter: str, where: str) -> None:
    """A quote that is never closed would swallow the rows below it without a trace."""
    others = len(fields) - 1
    for field in fields:
        if others and any(line.count(delimiter) == others for line in field.split("\n")[1:]):
            raise InputError(f'A quote (") on {where} is not closed. Close or remove it.')


def _find_header(
    text: str, is_header: Callable[[list[str]], bool], path: Path, wanted: str
) -> tuple[str, int]:
    lines = [line.strip() for line in islice(io.StringIO(text[:1_000_000], None), _TITLE_LINES + 1)]
    # Spaces come last, because a title may well contain the words of a header.
    for delimiters in (_DELIMITERS[:-1], _DELIMITERS[-1:]):
        for number, line in enumerate(lines, 1):
            for delimiter in delimiters:
                fields = next(
                    csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True)
                )
                if is_header([field.strip() for field in fields]):
                    return delimiter, number
    first = next((line for line in lines if line), None)
    found = "It is empty." if first is None else f"Its first line is: {first[:100]}"
    raise InputError(f"{path} needs a header row that names {wanted}. {found}")


def _fit_to_header(fields: list[str], width: int, where: str) -> list[str]:
    if "".join(fields[width:]).strip():
        raise InputError(
            f"{where} has {len(fields)} fields ({listing(fields)}), but the header has {width}. "
            "If the numbers have decimal commas, separate the fields with semicolons."
        )
    return fields[:width] + [""] * (width - len(fields))


class _NumberReader:
    """Reads columns of numbers with one decimal mark, which the file itself must settle."""

    def __init__(self, path: Path, lines: list[int], delimiter: str) -> None:
        self._path = path
        self._lines = lines
        self._delimiter = delimiter

    def read(
        self, cells: list[Any], chosen: dict[int, str], required: Collection[str]
    ) -> dict[int, Floats]:
        if not any("," in (joined := "".join(cells[j])) or "_" in joined for j in chosen):
            try:
                return {j: np.array(cells[j], dtype=np.float64) for j in chosen}
            except ValueError:
                pass
        columns = {}
        for j, name in chosen.items():
            tidy = [_tidy(cell) for cell in cells[j]]
            bad = next((i for i, cell in enumerate(tidy) if cell and not any(_marks(cell))), None)
            if bad is None:
                columns[j] = tidy
            elif name.lower() in required:
                raise InputError(
                    f'Line {self._lines[bad]} of {self._path} has "{cells[j][bad]}" in the column '
                    f"{name}, which must hold numbers. Correct or remove that line."
                )
        swap = _SWAP if self._has_decimal_comma(list(columns.values())) else {}
        return {
            j: np.array([float(cell.translate(swap).replace(",", "") or "nan") for cell in column])
            for j, column in columns.items()
        }

    def _has_decimal_comma(self, columns: list[list[str]]) -> bool:
        example: dict[tuple[bool, bool], str] = {}
        for column in columns:
            for line, cell in zip(self._lines, column, strict=True):
                if "," in cell or ("." in cell and _marks(cell) != (True, True)):
                    example.setdefault(_marks(cell), f'"{cell}" on line {line}')
        point, comma, either = (
            example.get(k) for k in ((True, False), (False, True), (True, True))
        )
        if point and comma:
            raise InputError(
                f"{self._path} mixes decimal points ({point}) with decimal commas ({comma}). "
                "Save it with one of them."
            )
        if either and not point and not comma and self._delimiter != ";":
            raise InputError(
                f"In {self._path}, the comma in {either} could mark decimals or thousands. "
                "Save the file with decimal points and no thousands separators."
            )
        return not point and bool(comma or either)


def _tidy(cell: str) -> str:
    cell = cell.strip()
    return "" if cell.lower() in MISSING else _SPACES.sub("", cell).replace("\u2212", "-")


def _marks(cell: str) -> tuple[bool, bool]:
    """Whether the text is a number with a decimal point, and whether with a decimal comma."""
    return bool(_POINT.fullmatch(cell)), bool(_POINT.fullmatch(cell.translate(_SWAP)))
