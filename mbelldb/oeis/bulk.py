"""Importing the OEIS's bulk files, `stripped` and `names`, gzipped or not."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from mbelldb.errors import Error, TooLarge, excerpt
from mbelldb.oeis.alignment import signature
from mbelldb.store.bulk import Import, replace_entries
from mbelldb.store.store import Store

if TYPE_CHECKING:
    from mbelldb.database import Database, File

# Of one file, unpacked. The OEIS has 400,000 lines of a few hundred characters.
MOST_CHARACTERS = 300_000_000
MOST_LINES = 2_000_000
LONGEST_LINE = 20_000

_SEQUENCE = re.compile(r"A([0-9]{6})\s+,((?:-?[0-9]++,)*+),?")
_NAME = re.compile(r"A([0-9]{6})(?:\s++(?!,[-0-9,]*$)([^\0]*))?")
_AFRESH = "Download it again"
_REPORT_EVERY = 4096


@dataclass(frozen=True)
class _Form:
    """What each line of a bulk file is. `other` is a line of the other file."""

    line: re.Pattern[str]
    other: re.Pattern[str]
    holds: str
    example: str


_STRIPPED = _Form(_SEQUENCE, re.compile(r"A[0-9]{6}\s+[^\s,].*[A-Za-z].*"), "terms", ",0,1,1,2,")
_NAMES = _Form(_NAME, _SEQUENCE, "names", "Fibonacci numbers")


def import_bulk(
    database: Database,
    stripped: File,
    names: File | None = None,
    *,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Import:
    """Replace the store's copy of the OEIS, or on any failure leave it as it was.

    `progress` is told how many bytes have been read, and of how many.
    """
    with ExitStack() as stack:
        files = [stack.enter_context(_open(path)) for path in (stripped, names) if path is not None]
        total = sum(os.fstat(file.fileno()).st_size for file in files)

        def report() -> None:
            if total:
                progress(sum(file.tell() for file in files if file.seekable()), total)

        sequences = (
            (number, signature(terms), terms[:-1])
            for number, terms in _records(files[0], _STRIPPED, report)
        )
        titles = _records(files[1], _NAMES, report) if names is not None else ()
        name = os.fsencode(Path(stripped).name).decode(errors="replace")
        imported = replace_entries(database.path, name, sequences, titles)
    database.reader.store = Store.for_reading(database.path)
    return imported


def _open(path: File) -> io.BufferedReader:
    try:
        return open(path, "rb")
    except OSError as error:
        raise Error(f"Cannot read {path}: {error.strerror}. Check the path.") from error


def _records(
    file: io.BufferedReader, form: _Form, report: Callable[[], None]
) -> Iterator[tuple[int, str]]:
    """Each entry's number, and the rest of its line."""
    seen = bytearray(10**6)
    for position, line in _lines(file, report):
        match = form.line.fullmatch(line)
        if not match:
            raise Error(_fault(file.name, position, line, form, is_first=not any(seen)))
        number = int(match[1])
        if seen[number]:
            raise Error(f"{file.name}, line {position}: A{match[1]} comes again. {_AFRESH}.")
        seen[number] = True
        yield number, match[2] or ""
    if not any(seen):
        raise Error(f"{file.name} holds no sequences. {_AFRESH}.")


def _fault(name: str, position: int, line: str, form: _Form, is_first: bool) -> str:
    if is_first and line.startswith("<"):
        cause = f"this is a web page, not a bulk file. {_AFRESH}."
    elif is_first and form.other.fullmatch(line):
        cause = f"this is not the file of {form.holds}. Give stripped first, then names."
    else:
        cause = f"{excerpt(line, 40)} is not like 'A000045 {form.example}'. {_AFRESH}."
    return f"{name}, line {position}: {cause}"


def _lines(file: io.BufferedReader, report: Callable[[], None]) -> Iterator[tuple[int, str]]:
    """The lines that are neither blank nor comments, numbered and trimmed."""
    position = size = 0
    try:
        is_packed = file.peek(2).startswith(b"\x1f\x8b")
        source = gzip.GzipFile(fileobj=file) if is_packed else file
        text = io.TextIOWrapper(source, _encoding(source.peek(4)), errors="replace")
        while line := text.readline(LONGEST_LINE + 1):
            position, size = position + 1, size + len(line)
            if size > MOST_CHARACTERS or position > MOST_LINES:
                limit = f"{MOST_CHARACTERS // 10**6} MB or {MOST_LINES:,} lines"
                raise TooLarge(f"{file.name} holds over {limit}. Give the OEIS's own file.")
            if len(line) > LONGEST_LINE:
                cause = f"{excerpt(line, 40)} runs past {LONGEST_LINE:,} characters"
                raise TooLarge(f"{file.name}, line {position}: {cause}. {_AFRESH}.")
            if position % _REPORT_EVERY == 0:
                report()
            if (trimmed := line.strip()) and not trimmed.startswith("#"):
                yield position, trimmed
                # With no checksum, this is the only sign of a cut after a comma or in a name.
                if not is_packed and not line.endswith("\n"):
                    raise Error(
                        f"{file.name}, line {position}: it has no line end, so the file may be "
                        f"cut short. {_AFRESH}, or end the line if it is whole."
                    )
        text.detach()  # The file stays open, so that progress can still ask for its position.
    except EOFError as error:
        raise Error(f"{file.name} is cut short after line {position}. {_AFRESH}.") from error
    except (OSError, zlib.error) as error:
        cause = f"is damaged after line {position} ({error})"
        raise Error(f"{file.name} {cause}. {_AFRESH}.") from error


def _encoding(start: bytes) -> str:
    """UTF-8, unless a byte-order mark or the zero bytes of the first character say otherwise."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    zeros = tuple(byte == 0 for byte in start[:2])
    return {(False, True): "utf-16-le", (True, False): "utf-16-be"}.get(zeros, "utf-8-sig")
