"""lp_solve's own LP dialect, whose statements end with semicolons."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

from gas._formats.solver_models.builder import MIRRORED, Bound, ModelBuilder
from gas._formats.solver_models.lp_solve.tokens import SENSE, tokens_of, words_for_infinity
from gas._formats.text.lines import Line
from gas._formats.text.tokens import Token, Tokens
from gas._model.modelling.model import Model
from gas._model.numbers import Exact, tidy
from gas._model.polynomials.algebra import Terms, add_into

_DECLARATIONS = ("int", "integer", "bin", "binary", "sec", "sin", "free")
# The width of the sets under each heading. Under a bare sos, each set states its own.
_SET_WIDTHS = {"sos": None, "sos1": 1, "sos2": 2}
# lp_solve's own value for infinity.
_LP_SOLVE_INFINITY = 1e30
# Beyond this, lp_solve's floats no longer count in whole steps.
_LARGEST_COUNT = 2**53

Limits = dict[str, Bound]
"""The upper limit under "<=", and the lower under ">=", where they are stated."""
_Row = tuple[Terms, Limits]


class _Sum(NamedTuple):
    terms: Terms
    constant: Bound
    mentions: int
    """How often a variable is written. ``x + 0 y`` has one term, but two mentions."""
    is_vast: bool = False
    """Whether it holds a number, such as 1e20, that other solvers write for infinity."""


def parse(lines: list[Line]) -> Model:
    tokens = tokens_of(lines)
    reader = _Reader(tokens)
    reader.read_objective()
    set_heading = None
    while tokens:
        word = tokens.peek().text.lower()
        may_be_keyword = tokens.peek(1).kind == "name" or tokens.peek(1).text == ";"
        if may_be_keyword and word in _SET_WIDTHS:
            set_heading = tokens.take().text.lower()
        if may_be_keyword and word in _DECLARATIONS:
            reader.read_declaration()
        elif set_heading:
            reader.read_set(_SET_WIDTHS[set_heading])
        else:
            reader.read_constraint()
    return reader.model()


class _Reader:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._infinities = words_for_infinity(tokens)
        self._builder = ModelBuilder()
        self._rows: list[_Row] = []
        self._labelled: dict[str, _Row] = {}
        self._numbered: dict[str, _Row] = {}
        self._bounds: dict[int, Limits] = {}
        self._columns: set[int] = set()  # The variables that are more than declared.
        self._free: set[int] = set()
        self._sets: list[tuple[int, list[tuple[int, Exact]]]] = []

    def model(self) -> Model:
        for terms, limits in self._rows:
            if limits.get("<=") == limits.get(">="):
                self._builder.add_row(terms, "==", limits["<="])
                continue
            for operator, limit in limits.items():
                self._builder.add_row(terms, operator, limit)
        for width, weighted in self._sets:
            # lp_solve drops a member that is no column, and its neighbours become adjacent.
            members = [pair for pair in weighted if pair[0] in self._columns]
            self._builder.add_ordered_set(width, members)
        return self._builder.model()

    def read_objective(self) -> None:
        line = self._tokens.peek().line
        sense = SENSE.fullmatch(self._label())
        terms, constant, *_ = self._sum()
        self._close()
        if isinstance(constant, float):
            raise line.error("the objective's constant must be finite")
        if terms and not sense:  # Builds of lp_solve differ in their default.
            raise line.error("this is lp_solve's dialect; start its objective with min: or max:")
        self._builder.objective = add_into(terms, {(): constant})
        self._builder.maximize = sense is not None and sense[1].lower() == "max"

    def read_constraint(self) -> None:
        line = self._tokens.peek().line
        label = self._label()
        if label and self._tokens.peek().kind == "comparison":
            self._read_other_limit(line, label)
            return
        terms, limits, mentions = self._comparison(line)
        if not label and mentions == 1 and terms:
            self._add_bound(line, terms, limits)
            return
        row = terms, limits
        self._rows.append(row)
        if label:
            self._labelled.setdefault(label, row)  # A repeated label means its first row.
        else:
            self._numbered[f"R{len(self._rows)}"] = row

    def _comparison(self, line: Line) -> tuple[Terms, Limits, int]:
        """Read ``3 x >= 2 y + 1`` or ``1 <= x + y <= 4``, and gather its variables on one side."""
        limits: Limits = {}
        left = self._sum()
        operator, right = self._operator_and_sum()
        if self._tokens.peek().kind == "comparison":
            last_operator, last = self._operator_and_sum()
            if left.mentions or last.mentions:
                raise line.error("in a range, only the middle may hold variables")
            terms = right.terms
            comparisons = [(right, MIRRORED[operator], left), (right, last_operator, last)]
        elif left.mentions:
            terms = add_into(left.terms, right.terms, -1)
            comparisons = [(left, operator, right)]
        else:
            terms = right.terms
            comparisons = [(right, MIRRORED[operator], left)]
        self._close()
        for inner, operator, outer in comparisons:
            limit = outer.constant - inner.constant
            if inner.is_vast or outer.is_vast:
                limit = _opened(terms, operator, limit)
            _tighten(line, limits, operator, limit)
        return terms, limits, left.mentions + right.mentions

    def _read_other_limit(self, line: Line, label: str) -> None:
        """Read the ``>= 2`` of ``label: >= 2``, which makes an earlier row a range."""
        row = self._labelled.get(label, self._numbered.get(label))
        if row is None:
            raise line.error(f"no row above is named {label}")
        terms, limits = row
        operator, side = self._operator_and_sum()
        self._close()
        if side.mentions:
            raise line.error(f"only a number may follow {label}: {operator}")
        limit = _opened(terms, operator, side.constant) if side.is_vast else side.constant
        _tighten(line, limits, operator, limit)
        stated_sides = ("<=", ">=") if operator == "==" else (operator,)
        if any(limits[stated] != limit for stated in stated_sides):
            # It is unclear whether the looser limit is meant to replace the other.
            raise line.error(f"the row {label} has a tighter limit already; keep one")

    def _add_bound(self, line: Line, terms: Terms, limits: Limits) -> None:
        """The first bound on a side replaces the default. A later one can only tighten it."""
        [((index,), slope)] = terms.items()
        bounds = self._bounds.setdefault(index, {})
        for operator, limit in limits.items():
            side = operator if slope > 0 else MIRRORED[operator]
            if isinstance(limit, float):
                bound: Bound = limit if slope > 0 else -limit
            else:
                bound = tidy(Fraction(limit) / slope)
            _tighten(line, bounds, side, bound)
            self._builder.bound(line, index, side, bounds[side])

    def read_declaration(self) -> None:
        """Read ``int x, y;`` and its like. ``bin`` and ``free`` replace both bounds."""
        builder = self._builder
        kind = self._tokens.take().text.lower()
        while not self._tokens.skip(";"):
            line = self._tokens.peek().line
            index = self._variable()
            self._tokens.skip(",")
            if kind == "free":
                self._free.add(index)
                builder.bound(line, index, ">=", -math.inf)
                builder.bound(line, index, "<=", math.inf)
            if kind in ("bin", "binary"):
                self._check_may_be_binary(line, index)
                builder.bound(line, index, ">=", 0)
                builder.bound(line, index, "<=", 1)
            if kind in ("sec", "sin"):
                builder.semicontinuous.add(index)
            if kind not in ("free", "sec"):
                builder.make_integer(index)

    def _check_may_be_binary(self, line: Line, index: int) -> None:
        variable = self._builder.variables[index]
        if index in self._free or (variable.kind == "integer" and not variable.is_binary):
            raise line.error(
                f"{variable.name} is already int or free, so lp_solve would not keep it to 0 and "
                "1; keep one of its declarations"
            )

    def read_set(self, width: int | None) -> None:
        """Read ``name: x:1, y:2 <= 2:1;``. Under a bare ``sos``, the ``<= 2`` gives the width."""
        tokens = self._tokens
        line = tokens.peek().line
        if tokens.peek(2).kind == "name":
            self._label()
        weighted: list[tuple[int, Exact]] = []
        while tokens.peek().kind == "name":
            index = self._variable()
            if tokens.skip(":"):
                weight = tokens.sign() * tokens.expect("number", "a weight").value
            else:
                weight = len(weighted) + 1
            weighted.append((index, weight))
            tokens.skip(",")
        if tokens.skip("<=", "<"):
            count = line.integer(tokens.expect("number", "a count").text, "the set's type", 1)
            if width is not None and count != width:
                raise line.error("a count on an ordered set is not supported")
            width = count
            if tokens.skip(":"):
                tokens.limit()  # A branching priority.
        if width is None:
            raise tokens.unexpected("<= and the set's type")
        self._close()
        self._sets.append((width, weighted))

    def _operator_and_sum(self) -> tuple[str, _Sum]:
        operator = self._tokens.loose_comparison()
        if self._tokens.peek().text == ";":
            raise self._tokens.unexpected("a number or a variable")
        return operator, self._sum()

    def _sum(self) -> _Sum:
        """Read one side of a comparison, or the objective. A + may be left out."""
        tokens = self._tokens
        if tokens.peek().kind == "infinity" and not _starts_a_term(tokens.peek(1)):
            return _Sum({}, float(tokens.take().text), 0)
        terms: Terms = {}
        constant: Bound = 0
        mentions = 0
        is_vast = False
        while _starts_a_term(tokens.peek()):
            coefficient: Exact = tokens.sign()
            token = tokens.peek()
            if token.kind == "infinity":
                raise token.line.error(
                    f"{token.text} is infinity, which must stand alone on its side; "
                    "if it is a variable, put a space after the sign"
                )
            if token.text in self._infinities:
                tokens.take()
                return _Sum({}, math.inf, 0)
            if token.kind != "name":
                tokens.expect("number", "a number or a variable")
                if not tokens.skip("*") and tokens.peek().kind != "name":
                    constant += coefficient * token.line.limit(token.text, _LP_SOLVE_INFINITY)
                    is_vast |= isinstance(token.line.limit(token.text), float)
                    continue
                coefficient *= token.value
            index = self._variable()
            self._columns.add(index)
            add_into(terms, {(index,): coefficient})
            mentions += 1
        return _Sum(terms, constant, mentions, is_vast)

    def _variable(self) -> int:
        return self._builder.variable(self._tokens.expect("name", "a variable").text)

    def _label(self) -> str:
        if self._tokens.peek(1).text != ":":
            return ""
        label = self._tokens.take().text
        self._tokens.take()
        return label

    def _close(self) -> None:
        if not self._tokens.skip(";"):
            raise self._tokens.unexpected(
                "a ; to close the statement, as this is lp_solve's dialect"
            )


def _starts_a_term(token: Token) -> bool:
    return token.kind in ("number", "name", "infinity") or token.text in ("+", "-")


def _opened(terms: Terms, operator: str, limit: Bound) -> Bound:
    """Take a vast limit for infinity, unless the coefficients are so large that it can be met."""
    reach = _LARGEST_COUNT * max((max(c, -c) for c in terms.values()), default=0)
    if operator == "<=" and limit > reach:
        return math.inf
    if operator == ">=" and limit < -reach:
        return -math.inf
    return limit


def _tighten(line: Line, limits: Limits, operator: str, limit: Bound) -> None:
    """Add a limit, and keep the tighter where that side has one."""
    if isinstance(limit, float) and math.isnan(limit):
        raise line.error("an infinity is taken from another")
    if operator != ">=":
        limits["<="] = min(limit, limits.get("<=", limit))
    if operator != "<=":
        limits[">="] = max(limit, limits.get(">=", limit))
