"""`rules check`: finds what can never apply in a rules file, or is very likely a slip."""

from pathlib import Path

from robot.rulebook.loading import load_rules, source_of
from robot.rulecheck import idle_settings, order, period, series, standings, values
from robot.rulecheck.slip import Slip

__all__ = ["Slip", "check_rules"]

_CHECKS = (period.slips, series.slips, values.slips, order.slips, standings.slips, idle_settings.slips)


def check_rules(name: str, base: Path = Path(), own: Path | None = None) -> list[Slip]:
    """The arguments are those of `load_rules`. The slips come in the order of their lines."""
    rules, source = load_rules(name, None, base, own), source_of(name, base, own)
    slips = [found.located(source) for check in _CHECKS for found in check(rules, source)]
    meant = {(file.path, line) for file in source.files for line in file.meant}
    slips = [slip for slip in slips if (slip.path, slip.line) not in meant]
    return sorted(slips, key=lambda slip: (slip.path != source.files[0].path, slip.path, slip.line))
