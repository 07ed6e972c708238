"""A statement read as functions defined by cases, and a rehearsal of the calls that they make."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from mbelldb.formula.printing.tidy import COMPARISONS, ROUNDINGS, Scope, number, tidy, whole
from mbelldb.formula.rewrite import free_names, fresh_name, map_children, substitute
from mbelldb.formula.tree import (
    Binary,
    Call,
    Clause,
    Determinant,
    Expression,
    Fold,
    Name,
    Negative,
    Node,
    Number,
    Prime,
    Relation,
    Statement,
    children,
    descendants,
)

_MOST_NODES = 1000
_MOST_STEPS = 200_000
_DEEPEST = 2000
_MARGIN = 8  # How far a rehearsal goes past the last number that any range names.
_ARITHMETIC: dict[str, Callable[[Fraction | int, Fraction | int], Fraction | int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": Fraction,
    "mod": operator.mod,
}

Point = tuple[str, tuple[int, ...]]
Loop = tuple[str, Expression, Expression]


class NoProgram(Exception):
    """The statement does not give its terms in a way that a short program can follow."""


@dataclass(frozen=True)
class Case:
    conditions: tuple[Relation, ...]
    value: Expression


@dataclass(frozen=True)
class Function:
    """The first case whose conditions hold gives the value."""

    parameters: tuple[str, ...]
    cases: tuple[Case, ...]


def without_abbreviations(statement: Statement) -> Statement:
    """The statement with each `where c = ...` put in its place."""
    values: dict[str, Expression] = {}
    kept = []
    for definition in statement.definitions:
        for relation in definition.relations:
            for head in relation.sides[:-1]:
                if not isinstance(head, Name):
                    kept.append(_equation(head, relation.sides[-1], definition))
                elif definition.conditions:
                    raise NoProgram
                else:
                    values.setdefault(head.id, relation.sides[-1])
    statement = Statement(statement.clauses, tuple(kept), statement.heading)

    def expanded(node: Node) -> Node:
        # An abbreviation takes its variables from where it is used, so here a sum may bind them.
        return values.get(node.id, node) if isinstance(node, Name) else map_children(node, expanded)

    for _ in values:
        statement = map_children(statement, expanded)
        if sum(1 for _ in descendants(statement)) > _MOST_NODES:
            raise NoProgram
    return statement


def equations(clauses: tuple[Clause, ...]) -> Iterator[tuple[Call, Clause]]:
    """Each `f(arguments) = value` of the clauses, alone with its conditions."""
    for clause in clauses:
        for relation in clause.relations:
            if set(relation.operators) != {"="}:
                raise NoProgram
            for head in relation.sides[:-1]:
                if not isinstance(head, Call) or head.primes:
                    raise NoProgram
                yield head, _equation(head, relation.sides[-1], clause)


def function_of(rules: list[tuple[Call, Clause]], names: tuple[str, ...] = ()) -> Function:
    """One function from its equations, with parameters named as in the last unless given."""
    if len({len(head.arguments) for head, _ in rules}) != 1:
        raise NoProgram
    for argument in rules[-1][0].arguments[len(names) :]:
        names += (fresh_name(_shifted(argument)[0] or "n", set(names)),)
    return Function(names, tuple(_case(head, clause, names) for head, clause in rules))


def _equation(head: Expression, value: Expression, clause: Clause) -> Clause:
    return Clause((Relation((head, value), ("=",)),), clause.conditions)


def _case(head: Call, clause: Clause, parameters: tuple[str, ...]) -> Case:
    """`a(n+2) = f(n) for n >= 0` becomes the value f(n-2) on the condition n >= 2."""
    values: dict[str, Expression] = {}
    fixed = []
    for parameter, argument in zip(parameters, head.arguments, strict=True):
        name, shift = _shifted(argument)
        if name and name not in values:
            values[name] = Binary("-", Name(parameter), number(shift))
        else:
            fixed.append((parameter, argument))
    if not free_names(clause) <= values.keys():
        raise NoProgram
    conditions = [Relation((Name(p), substitute(given, values)), ("=",)) for p, given in fixed]
    conditions += [substitute(_comparison(condition), values) for condition in clause.conditions]
    scope = Scope(frozenset(parameters))
    value = tidy(substitute(clause.relations[0].sides[1], values), scope)
    return Case(tuple(_solved(tidy(condition, scope)) for condition in conditions), value)


def _comparison(condition: Relation | Prime) -> Relation:
    match condition:
        case Relation((left, right), ("==",), modulus) if modulus:
            return Relation((Binary("mod", Binary("-", left, right), modulus), Number(0)), ("=",))
        case Relation(_, operators) if set(operators) <= COMPARISONS.keys():
            return condition
    raise NoProgram


def _shifted(expression: Expression) -> tuple[str | None, int]:
    match expression:
        case Name(name):
            return name, 0
        case Binary("+" | "-" as sign, Name(name), Number(shift)):
            return name, shift if sign == "+" else -shift
    return None, 0


def _solved(condition: Relation) -> Relation:
    """`n >= 2` for `n-2 >= 0`."""
    name, shift = _shifted(condition.sides[0])
    bound = whole(condition.sides[1])
    if name and bound is not None and len(condition.sides) == 2:
        return Relation((Name(name), number(bound - shift)), condition.operators)
    return condition


def upper_bounds(function: Function) -> list[Expression]:
    """What the cases put above the last parameter: n in `0 <= k <= n`."""
    last = Name(function.parameters[-1])
    return [
        right if left == last else left
        for case in function.cases
        for condition in case.conditions
        for sign, (left, right) in zip(condition.operators, pairwise(condition.sides), strict=True)
        if (left == last and sign[0] == "<") or (right == last and sign[0] == ">")
    ]


def rehearse(functions: Mapping[str, Function], subject: str, first: int) -> None:
    """Follow the calls for the first terms, without their values: each must come to an end."""
    named = [
        part.value
        for function in functions.values()
        for case in function.cases
        for condition in case.conditions
        for part in descendants(condition)
        if isinstance(part, Number)
    ]
    rows = range(first, max([first, *named]) + _MARGIN)
    starts: Iterator[Point] = ((subject, (n,)) for n in rows)
    if len(functions[subject].parameters) == 2:
        starts = ((subject, (n, k)) for n in rows for k in range(n + 1))
    done: set[Point] = set()
    running: dict[Point | None, Iterator[Point | None]] = {None: starts}
    for _ in range(_MOST_STEPS):
        current, pending = next(reversed(running.items()))
        match next(pending, False):
            case False if current is None:
                return
            case False if current is not None:
                del running[current]
                done.add(current)
            case (str(), tuple()) as point if point not in done:
                if point in running or len(running) > _DEEPEST:
                    break
                running[point] = _needs(point, functions)
    raise NoProgram


def _needs(point: Point, functions: Mapping[str, Function]) -> Iterator[Point | None]:
    """The calls that one call makes, and None for each turn of a loop, so that all work counts."""
    name, arguments = point
    function = functions[name]
    if len(arguments) != len(function.parameters):
        raise NoProgram
    values = dict(zip(function.parameters, arguments, strict=True))
    for case in function.cases:
        if all(_holds(condition, values) for condition in case.conditions):
            for loops, call in _calls(case.value, ()):
                if call.name in functions:
                    yield from _points(call, loops, values)
            return
    if len(arguments) != 2 or not _is_outside(function, *arguments):
        raise NoProgram


def _is_outside(function: Function, n: int, k: int) -> bool:
    widths = [whole(bound) for bound in upper_bounds(function)]
    return not 0 <= k <= n or (bool(widths) and all(w is not None and k >= w for w in widths))


def _calls(node: Node, loops: tuple[Loop, ...]) -> Iterator[tuple[tuple[Loop, ...], Call]]:
    match node:
        case Call():
            yield loops, node
        case Fold(_, index, low, high) if high:
            loops += ((index, low, high),)
        case Determinant(_, row, column, _, low, high):
            loops += ((row, low, high), (column, low, high))
    for child in children(node):
        yield from _calls(child, loops)


def _points(call: Call, loops: tuple[Loop, ...], values: dict[str, int]) -> Iterator[Point | None]:
    if not loops:
        yield call.name, tuple(_index(argument, values) for argument in call.arguments)
        return
    index, low, high = loops[0]
    yield None
    for value in range(_index(low, values), _index(high, values) + 1):
        yield from _points(call, loops[1:], {**values, index: value})


def _holds(condition: Relation, values: Mapping[str, int]) -> bool:
    sides = pairwise(_value(side, values) for side in condition.sides)
    return all(
        COMPARISONS[sign](*pair) for sign, pair in zip(condition.operators, sides, strict=True)
    )


def _index(expression: Expression, values: Mapping[str, int]) -> int:
    if (value := _value(expression, values)) != math.floor(value):
        raise NoProgram
    return int(value)


def _value(expression: Expression, values: Mapping[str, int]) -> Fraction | int:
    match expression:
        case Number(value):
            return value
        case Name(name) if name in values:
            return values[name]
        case Negative(operand):
            return -_value(operand, values)
        case Call(name, (argument,)) if name in ROUNDINGS:
            return ROUNDINGS[name](_value(argument, values))
        case Binary("^", base, Number(2)):
            return _value(base, values) ** 2
        case Binary(sign, left, right) if sign in _ARITHMETIC:
            if (second := _value(right, values)) or sign in "+-*":
                return _ARITHMETIC[sign](_value(left, values), second)
    raise NoProgram
