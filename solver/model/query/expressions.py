"""Conditions such as `fvs_size > ceil((vertices + 2) / 4)`. docs/queries.md has the language.

A recursive descent turns the text into a program in postfix order. Its instructions work on whole
columns, and can only be the functions of `operations`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

from cyclecut.solver.model.parameters import InvalidOption

from . import operations
from .fields import BOOLEAN_FIELDS, NUMERIC_FIELDS, Columns, rows_of, unknown
from .operations import COMPARISONS, FUNCTIONS_OF_ONE, FUNCTIONS_OF_SEVERAL, Operation

MAX_LENGTH = 1000
MAX_DEPTH = 20
MAX_DIGITS = 30

_NUMBER = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+")
_TOKEN = re.compile(r"[\w.]+|[<>=!]=|<>|\*\*|//|\S")
_SYNONYMS = {"=": "==", "<>": "!=", "^": "**", "≠": "!=", "≤": "<=", "≥": ">=", "−": "-"}
_MISTAKEN = {"&": "and", "|": "or", "!": "not", "~": "not", "null": "is null", "none": "is null"}
_FIELDS = (*NUMERIC_FIELDS, *BOOLEAN_FIELDS)


class InvalidExpression(InvalidOption):
    """`pointer` has two lines for a terminal: the expression, and marks under the mistake."""

    pointer: tuple[str, ...] = ()


class _Constant(NamedTuple):
    value: Any


class _Call(NamedTuple):
    operation: Operation
    operands: int


# A string stands for the field of that name.
_Instruction = str | _Constant | _Call


@dataclass(frozen=True, slots=True)
class Expression:
    fields: tuple[str, ...]
    program: tuple[_Instruction, ...]

    def holds(self, columns: Columns, length: int) -> list[bool]:
        """For each of `length` results, whether it is true. Equal values are worked out once."""
        rows = list(rows_of(columns, self.fields, length))
        distinct = list(dict.fromkeys(rows))
        values = {name: [row[at] for row in distinct] for at, name in enumerate(self.fields)}
        for name in values.keys() & NUMERIC_FIELDS:
            ratios = {number: operations.ratio_of(number) for number in set(values[name])}
            values[name] = list(map(ratios.__getitem__, values[name]))
        stack: list[list[Any]] = []
        for step in self.program:
            if isinstance(step, _Call):
                stack[-step.operands :] = [list(map(step.operation, *stack[-step.operands :]))]
            else:
                stack.append(values[step] if isinstance(step, str) else [*step] * len(distinct))
        verdicts = dict(zip(distinct, map(bool, stack[0]), strict=True))
        return list(map(verdicts.__getitem__, rows))


@lru_cache(maxsize=64)
def parse_expression(text: str, option: str = "where") -> Expression:
    """Raises `InvalidExpression`, which names the `option`."""
    if len(text) > MAX_LENGTH:
        raise InvalidExpression(f"an expression has at most {MAX_LENGTH:,} characters", option)
    program = _Parser(text, option).whole().program
    names = dict.fromkeys(step for step in program if isinstance(step, str))
    return Expression(tuple(names), program)


class _Token(NamedTuple):
    word: str  # It is in lower case, and empty at the end of the text.
    start: int
    end: int


class _Term(NamedTuple):
    program: tuple[_Instruction, ...]
    is_number: bool  # Otherwise it is true or false.
    start: int
    end: int


def _applied(operation: Operation, is_number: bool, *terms: _Term) -> _Term:
    program = (*(step for term in terms for step in term.program), _Call(operation, len(terms)))
    return _Term(program, is_number, terms[0].start, terms[-1].end)


class _Parser:
    """Its methods go from the operators that bind least to those that bind most."""

    def __init__(self, text: str, option: str) -> None:
        self._text, self._option = text, option
        found = _TOKEN.finditer(text)
        tokens = [_Token(_SYNONYMS.get(it[0], it[0].lower()), *it.span()) for it in found]
        self._ahead = [_Token("", len(text), len(text) + 1), *reversed(tokens)]
        self._depth = 0

    def whole(self) -> _Term:
        term = self._disjunction()
        self._expect("", "an operator")
        return self._of_type(False, term)

    def _disjunction(self) -> _Term:
        return self._sequence(self._conjunction, {"or": operations.either}, of_numbers=False)

    def _conjunction(self) -> _Term:
        return self._sequence(self._negation, {"and": operations.both}, of_numbers=False)

    def _negation(self) -> _Term:
        if not (token := self._take("not")):
            return self._comparison()
        term = self._of_type(False, self._nested(self._negation))
        return _applied(operations.opposite, False, term)._replace(start=token.start)

    def _comparison(self) -> _Term:
        left = self._sum()
        if self._take("is"):
            is_negated = self._take("not")
            end = self._expect("null", "null").end
            term = _applied(operations.is_null, False, left)._replace(end=end)
            return _applied(operations.opposite, False, term) if is_negated else term
        if not left.is_number and (token := self._take(*operations.COMPARISONS_OF_BOOLEANS)):
            right = self._of_type(False, self._sum())
            return _applied(operations.COMPARISONS_OF_BOOLEANS[token.word], False, left, right)
        chain = None  # As in mathematics, a < b < c says that a < b and b < c.
        while token := self._take(*COMPARISONS):
            left, right = self._of_type(True, left), self._of_type(True, self._sum())
            link = _applied(COMPARISONS[token.word], False, left, right)
            chain, left = _applied(operations.both, False, chain, link) if chain else link, right
        return chain or left

    def _sum(self) -> _Term:
        return self._sequence(self._product, operations.SUMS, of_numbers=True)

    def _product(self) -> _Term:
        return self._sequence(self._signed, operations.PRODUCTS, of_numbers=True)

    def _signed(self) -> _Term:
        if not (token := self._take("-", "+")):
            return self._power()
        term = self._of_type(True, self._nested(self._signed))._replace(start=token.start)
        return _applied(operations.negative, True, term) if token.word == "-" else term

    def _power(self) -> _Term:
        """Its two limits keep the numbers short."""
        base = self._operand()
        if not (token := self._take("**")):
            return base
        if _Call(operations.power, 2) in self._of_type(True, base).program:
            raise self._mistake(token, "a power of a power is not allowed")
        if not re.fullmatch("[0-9]", self._ahead[-1].word):
            raise self._mistake(self._ahead[-1], "an exponent must be a number from 0 to 9")
        return _applied(operations.power, True, base, self._operand())

    def _operand(self) -> _Term:
        if token := self._take("("):
            term = self._nested(self._disjunction)
            return term._replace(start=token.start, end=self._expect(")", "a ')'").end)
        word, start, end = self._ahead[-1]
        if not re.match(r"[\w.]", word) or word in ("and", "or", "not", "is", *_MISTAKEN):
            raise self._unexpected("a number or a field")
        token = self._ahead.pop()
        if _NUMBER.fullmatch(word):
            whole, _, decimals = word.partition(".")
            if len(whole + decimals) > MAX_DIGITS:
                raise self._mistake(token, f"a number has at most {MAX_DIGITS} digits")
            return _Term(
                (_Constant((int(whole + decimals), 10 ** len(decimals))),), True, start, end
            )
        if word in ("true", "false"):
            return _Term((_Constant(word == "true"),), False, start, end)
        if word in _FIELDS:
            return _Term((word,), word in NUMERIC_FIELDS, start, end)
        if word[0] in ".0123456789":
            raise self._mistake(token, "a number looks like 12 or 0.5, and a product needs a *")
        if word in FUNCTIONS_OF_ONE | FUNCTIONS_OF_SEVERAL:
            return self._call(token)
        if self._ahead[-1].word == "(":
            known = [*FUNCTIONS_OF_ONE, *FUNCTIONS_OF_SEVERAL]
            raise self._mistake(token, unknown("function", word, known))
        raise self._mistake(token, unknown("numeric or Boolean field", word, _FIELDS))

    def _call(self, name: _Token) -> _Term:
        self._expect("(", "a '('")
        term, *others = [self._argument()]
        while self._take(","):
            others.append(self._argument())
        end = self._expect(")", "a ')'").end
        takes_one = name.word in FUNCTIONS_OF_ONE
        if takes_one == bool(others):
            amount = "one argument" if takes_one else "two or more arguments"
            raise self._mistake(name, f"{name.word} takes {amount}")
        if takes_one:
            term = _applied(FUNCTIONS_OF_ONE[name.word], True, term)
        for other in others:
            term = _applied(FUNCTIONS_OF_SEVERAL[name.word], True, term, other)
        return term._replace(start=name.start, end=end)

    def _argument(self) -> _Term:
        return self._of_type(True, self._nested(self._disjunction))

    def _sequence(
        self, part: Callable[[], _Term], operators: Mapping[str, Operation], of_numbers: bool
    ) -> _Term:
        """Parts with these operators between them, which apply from left to right."""
        term = part()
        while token := self._take(*operators):
            left, right = self._of_type(of_numbers, term), self._of_type(of_numbers, part())
            term = _applied(operators[token.word], of_numbers, left, right)
        return term

    def _nested(self, part: Callable[[], _Term]) -> _Term:
        if self._depth == MAX_DEPTH:
            raise self._mistake(self._ahead[-1], f"this is nested more than {MAX_DEPTH} deep")
        self._depth += 1
        term = part()
        self._depth -= 1
        return term

    def _take(self, *words: str) -> _Token | None:
        return self._ahead.pop() if self._ahead[-1].word in words else None

    def _expect(self, word: str, wanted: str) -> _Token:
        if not (token := self._take(word)):
            raise self._unexpected(wanted)
        return token

    def _of_type(self, is_number: bool, term: _Term) -> _Term:
        if term.is_number == is_number:
            return term
        kinds = "is true or false, but a number", "is a number, but a condition"
        shown = repr(self._text[term.start : term.end][:40])
        raise self._mistake(term, f"{shown} {kinds[term.is_number]} is needed here")

    def _unexpected(self, wanted: str) -> InvalidExpression:
        token = self._ahead[-1]
        found = repr(self._text[token.start : token.end][:40]) if token.word else "the end"
        hint = f"; write {_MISTAKEN[token.word]!r}" if token.word in _MISTAKEN else ""
        return self._mistake(token, f"expected {wanted}, but found {found}{hint}")

    def _mistake(self, place: _Token | _Term, cause: str) -> InvalidExpression:
        error = InvalidExpression(f"at character {place.start + 1}: {cause}", self._option)
        marks = " " * place.start + "^" * (place.end - place.start)
        error.pointer = f"  {re.sub(r'[^ -~]', _one_cell, self._text)}", f"  {marks}"
        return error


def _one_cell(character: re.Match[str]) -> str:
    return character[0] if character[0].isprintable() else " "
