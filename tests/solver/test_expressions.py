import random
from decimal import Decimal

import pytest

from cyclecut.solver.model.query.expressions import InvalidExpression, parse_expression
from cyclecut.solver.model.query.fields import BOOLEAN_FIELDS, NUMERIC_FIELDS
from tests.support.questions import BOOLEANS, NUMBERS, random_condition


def holds(text, **values):
    return parse_expression(text).holds({name: [each] for name, each in values.items()}, 1)[0]


def test_random_expressions_agree_with_fractions():
    assert (set(NUMBERS), set(BOOLEANS)) == (set(NUMERIC_FIELDS), set(BOOLEAN_FIELDS))
    rng = random.Random(1)
    columns = {name: rng.choices([None, Decimal("0.3"), *range(9)], k=40) for name in NUMBERS}
    columns |= {name: rng.choices([None, True, False], k=40) for name in BOOLEANS}
    results = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    for _ in range(600):
        text, value = random_condition(rng)
        for wanted, asked in (True, text), (False, f"not ({text})"):
            expected = [value(result) is wanted for result in results]
            assert parse_expression(asked).holds(columns, 40) == expected, asked


@pytest.mark.parametrize(
    "text",
    [
        "14 / 3 - 10 / 6 == 3 and 0.1 + 0.2 = 0.3 and floor(1 / 49 * 49) == 1",
        "7 / 2 == 3.5 and -7 // 2 == -4 and -7 % 2 == 1 and ceil(-7 / 2) == -3",
        "2 + 3 * 4 == 14 and 10 - 3 - 2 == 5 and 12 / 3 / 2 == 2 and -2 ** 2 == -4",
        "(1 / 2) ^ 3 == .125 and min(3, 1, 2) == 1 and max(-1, -2) == -1 and abs(1 / -2) > 0",
        "true or true and false",
        "not 1 > 2 and NOT False",
        "1 < 2 <= 2 ≠ 3 and not 1 < 3 < 2",
        "(1 < 2) == true and (1 < 2) != (2 < 1)",
        "1 / 0 is null and 1 % 0 is null and (1 / 0 > 1) is null and 0 is not null",
        "(1 / 0 > 1 or true) and not (1 / 0 > 1 and false)",
        "(" * 20 + "true" + ")" * 20,
        "1" + "+1" * 495 + "==496",
    ],
)
def test_what_is_true(text):
    assert holds(text)


def test_a_float_is_the_decimal_that_it_prints_as():
    assert holds("fvs_weight * 10 == 3", fvs_weight=0.3)


@pytest.mark.parametrize(
    ("text", "marked", "cause"),
    [
        ("fvs_size > vertex / 2", "vertex", "did you mean vertices?"),
        ("status == 1", "status", "no numeric or Boolean field"),
        ("sqrt(edges) > 1", "sqrt", "choose from floor, ceil"),
        ("fvs_size + 1", "fvs_size + 1", "a condition is needed"),
        ("edges > 1 and (edges)", "(edges)", "a condition is needed"),
        ("bipartite + 1 > 0", "bipartite", "a number is needed"),
        ("bipartite == 1", "1", "a condition is needed"),
        ("edges > 2vertices", "2vertices", "needs a *"),
        ("edges > 1 && directed", "&", "write 'and'"),
        ("girth == null", "null", "write 'is null'"),
        ("(edges > 1", "", "expected a ')', but found the end"),
        ("edges > 1)", ")", "expected an operator"),
        ("", "", "expected a number or a field"),
        ("min(edges) > 1", "min", "two or more"),
        ("floor(1, 2) > 1", "floor", "one argument"),
        ("2 ** edges > 1", "edges", "from 0 to 9"),
        ("(edges ** 9) ^ 9 > 1", "^", "power of a power"),
        ("edges > " + "9" * 31, "9" * 31, "at most 30 digits"),
        ("edges > ٣", "٣", "no numeric or Boolean field"),
        ("(" * 21 + "true" + ")" * 21, "true", "more than 20 deep"),
        ("not " * 21 + "true", "true", "more than 20 deep"),
        ("__import__('os')", "__import__", "no function"),
        ("edges > 1; DROP TABLE results", ";", "expected an operator"),
    ],
)
def test_a_mistake_is_pointed_at(text, marked, cause):
    with pytest.raises(InvalidExpression) as refusal:
        parse_expression(text)
    shown, marks = refusal.value.pointer
    start = marks.index("^")
    assert shown[start : len(marks)] == marked
    assert str(refusal.value).startswith(f"at character {start - 1}: ")
    assert cause in str(refusal.value)


def test_any_text_is_refused_or_can_be_evaluated():
    rng = random.Random(2)
    words = ["edges", "directed", "1", ".", "(", ")", ",", "min", "not", "is", "null", "\0"]
    words += ["and", "<", "==", "-", "/", "**"]
    parsed = 0
    for _ in range(20_000):
        try:
            holds(" ".join(rng.choices(words, k=rng.randint(1, 5))), edges=3, directed=None)
            parsed += 1
        except InvalidExpression:
            pass
    assert parsed > 100
    with pytest.raises(InvalidExpression, match="1,000 characters"):
        parse_expression("true" + " " * 997)
