"""Groups the tokens of a line for reading."""

from collections.abc import Iterator

from robot.logs.people.tokens import ROLES, WORDS, Kind, Token

Run = list[Token]  # words that stand together, or any other token by itself


def kind_of(run: Run) -> Kind:
    return run[0].kind


def texts_of(run: Run) -> list[str]:
    return [token.text for token in run]


def joined(runs: list[Run]) -> list[Token]:
    return [token for run in runs for token in run]


def runs_of(tokens: list[Token]) -> list[Run]:
    runs: list[Run] = []
    for token in tokens:
        if token.kind in WORDS and runs and kind_of(runs[-1]) in WORDS:
            runs[-1].append(token)
        else:
            runs.append([token])
    return runs


def clauses_of(tokens: list[Token]) -> Iterator[list[Token]]:
    """A trainer's name ends at a semicolon, if someone with a rank follows. «Тренеры» go on past it."""
    start = 0
    for at, token in enumerate(tokens):
        if token.text == ";" and _names_one_role(tokens[start:at]) and _has_rank(tokens[at:]):
            yield tokens[start:at]
            start = at
    yield tokens[start:]


def _names_one_role(tokens: list[Token]) -> bool:
    roles = [token.text for token in tokens if token.kind in ROLES]
    return bool(roles) and not roles[-1].endswith(("ы", "Ы"))


def _has_rank(tokens: list[Token]) -> bool:
    return any(token.kind is Kind.RANK for token in tokens)
