"""A database of m-Bell and m-Stirling numbers.

>>> import mbelldb
>>> mbelldb.open().terms("bell.m3", 7)
[1, 1, 1, 1, 4, 16, 64, 259]

Each name loads when it is first used, so that importing the package costs next to nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mbelldb.building import BuildReport as BuildReport
    from mbelldb.building import build as build
    from mbelldb.database import Database as Database
    from mbelldb.database import open as open
    from mbelldb.declarations import Constant as Constant
    from mbelldb.declarations import Sequence as Sequence
    from mbelldb.declarations import Triangle as Triangle
    from mbelldb.declarations import family as family
    from mbelldb.distribution import carrier as carrier
    from mbelldb.distribution import cmp_formula as cmp_formula
    from mbelldb.distribution import cmp_moment as cmp_moment
    from mbelldb.distribution import cmp_normalizer as cmp_normalizer
    from mbelldb.distribution import cmp_pmf as cmp_pmf
    from mbelldb.errors import Error as Error
    from mbelldb.jobs import assign as assign
    from mbelldb.jobs import bfile as bfile
    from mbelldb.jobs import check_entries as check_entries
    from mbelldb.jobs import draft as draft
    from mbelldb.jobs import import_oeis as import_oeis
    from mbelldb.jobs import latex_appendix_d as latex_appendix_d
    from mbelldb.jobs import latex_paper as latex_paper
    from mbelldb.jobs import latex_table as latex_table
    from mbelldb.jobs import match as match
    from mbelldb.jobs import plot as plot
    from mbelldb.jobs import search as search
    from mbelldb.limits import Cost as Cost
    from mbelldb.limits import no_limit as no_limit
    from mbelldb.statements import Check as Check
    from mbelldb.statements import Formula as Formula
    from mbelldb.statements import Model as Model
    from mbelldb.statements import Reference as Reference
    from mbelldb.statements import Remark as Remark
    from mbelldb.statements import cite as cite
    from mbelldb.statements import conjectured as conjectured
    from mbelldb.statements import proved as proved
    from mbelldb.verification import Finding as Finding
    from mbelldb.verification import verify as verify

_HOMES = {
    "building": "BuildReport build",
    "database": "Database open",
    "declarations": "Constant Sequence Triangle family",
    "distribution": "carrier cmp_formula cmp_moment cmp_normalizer cmp_pmf",
    "errors": "Error",
    "jobs": "assign bfile check_entries draft import_oeis latex_appendix_d latex_paper "
    "latex_table match plot search",
    "limits": "Cost no_limit",
    "statements": "Check Formula Model Reference Remark cite conjectured proved",
    "verification": "Finding verify",
}
_HOME_OF = {name: module for module, names in _HOMES.items() for name in names.split()}


def __dir__() -> list[str]:
    return sorted(_HOME_OF)


if not TYPE_CHECKING:
    __all__ = sorted(_HOME_OF.keys() - {"open"})  # `import *` must not hide the built-in.

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module 'mbelldb' has no attribute {name!r}")
        return getattr(import_module(f"mbelldb.{_HOME_OF[name]}"), name)
