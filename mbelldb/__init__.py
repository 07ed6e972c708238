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
    from mbelldb.limits import Cost as Cost
    from mbelldb.limits import no_limit as no_limit
    from mbelldb.statements import Check as Check
    from mbelldb.statements import Formula as Formula
    from mbelldb.statements import Model as Model
    from mbelldb.statements import Reference as Reference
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
    "limits": "Cost no_limit",
    "statements": "Check Formula Model Reference cite conjectured proved",
    "verification": "Finding verify",
}
_HOME_OF = {name: module for module, names in _HOMES.items() for name in names.split()}


def __dir__() -> list[str]:
    return sorted(_HOME_OF)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module 'mbelldb' has no attribute {name!r}")
        return getattr(import_module(f"mbelldb.{_HOME_OF[name]}"), name)
