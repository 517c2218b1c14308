"""The words for parts of a contest's rules."""

from robot.reports.wording import Text
from robot.rulebook import Rules
from robot.rulebook.model import Bonus, Multiplier, Scope


def field_title(rules: Rules, name: str) -> object:
    if name == "station":
        return Text("word.station")
    kind = rules.exchange[rules.field_at(name)].kind
    return rules.field_titles.get(name) or (
        Text(f"word.{kind}") if kind in ("rst", "serial", "locator") else name
    )


def per_text(scope: Scope) -> object:
    return [Text(f"per.{name}") for name in scope] or Text("per.contest")


def scope_text(scope: Scope, values: tuple[int | str, ...]) -> object:
    """Such as: tour 3, 80m."""
    parts = [
        Text("word.tour", n=value) if name == "tour" else value
        for name, value in zip(scope, values, strict=True)
    ]
    return parts or Text("word.whole_contest")


def counted_text(rules: Rules, rule: Multiplier) -> Text:
    what: object = field_title(rules, rule.each)
    if rule.prefix_length:
        what = Text("rules.prefix", what=what, length=rule.prefix_length)
    if isinstance(rule, Bonus):
        return Text("rules.bonus", points=rule.points, what=what, per=per_text(rule.per))
    return Text("rules.multiplier", what=what, per=per_text(rule.per))
