"""Cutting a grid of numbers into pieces that fit a page.

Digits are all equally wide, so widths are counted in digits, and heights in lines.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from mbelldb.latex.escaping import TeX

# At \small, these fit the text block of article, and of amsart, on letter or A4 paper.
PAGE_WIDTH = 72
PAGE_LINES = 40

_GAP = 2
_LEAST_INDEX_WIDTH = 3
_PIECE_LINES = 20


@dataclass(frozen=True)
class Column:
    """`cells` has decimal text for each row, or "" for none. `width` is that of the heading."""

    heading: TeX
    width: int
    cells: Sequence[str]
    ruled: bool = False


@dataclass(frozen=True)
class Part:
    """As much of a number as one line holds. The last part has its power of ten, if any."""

    digits: str = ""
    continues: bool = False
    exponent: str = ""


@dataclass(frozen=True)
class Line:
    """`index` is that of its row, on the row's first line only."""

    index: str
    parts: tuple[Part, ...]


@dataclass(frozen=True)
class Piece:
    columns: tuple[Column, ...]
    lines: tuple[Line, ...]


def cut(indices: Sequence[str], columns: Sequence[Column]) -> list[Piece]:
    """Blocks of columns from left to right, each cut from top to bottom if it is long."""
    room = PAGE_WIDTH - max(_LEAST_INDEX_WIDTH, *map(len, indices)) - 2 * _GAP
    room = max(room, PAGE_WIDTH // 2)
    pieces = []
    for block in _blocks(columns, room):
        lines = list(_lines(indices, block, room))
        # Short pieces leave less of a page empty.
        step = len(lines) if len(lines) <= PAGE_LINES else _PIECE_LINES
        pieces += [Piece(block, tuple(lines[i : i + step])) for i in range(0, len(lines), step)]
    return pieces


def _blocks(columns: Sequence[Column], room: int) -> Iterator[tuple[Column, ...]]:
    block: list[Column] = []
    used = -_GAP
    for column in columns:
        width = _GAP + max(column.width, *map(len, column.cells))
        if block and used + width > room:
            yield tuple(block)
            block, used = [], -_GAP
        block.append(column)
        used += width
    yield tuple(block)


def _lines(indices: Sequence[str], block: tuple[Column, ...], room: int) -> Iterator[Line]:
    for index, *cells in zip(indices, *(column.cells for column in block), strict=True):
        if any(cells):
            # A number too long for one line is alone in its block.
            for place, parts in enumerate(zip(*(_parts(c, room) for c in cells), strict=True)):
                yield Line("" if place else index, parts)


def _parts(number: str, room: int) -> list[Part]:
    digits, _, exponent = number.partition("e")
    if len(digits) <= room:
        return [Part(digits, exponent=exponent)]
    length = (room - 1) // 10 * 10
    *first, last = (digits[i : i + length] for i in range(0, len(digits), length))
    return [*(Part(each, continues=True) for each in first), Part(last, exponent=exponent)]
