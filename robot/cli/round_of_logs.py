"""With the rules of a series and no --date: the round that the logs' dates tell."""

import sys
from collections import Counter
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from robot.cli.log_folder import read_file
from robot.errors import UsageError
from robot.logs import read_log
from robot.reports.i18n.voice import Voice
from robot.rulebook import Rules, Timetable, load_rules
from robot.rulebook.rounds import qsos_by_round, rules_of_round


def days_told(rules: Rules, contents: Iterable[bytes]) -> Counter[date]:
    """How many logs have most of their QSOs in each round."""
    shape = Timetable(rules).shape
    counts = (qsos_by_round(rules, read_log(content, shape).qsos) for content in contents)
    return Counter(max(count, key=lambda held: (count[held], held.day)).day for count in counts if count)


def rules_for_folder(folder: Path, name: str, day: date | None, language: str) -> Rules:
    rules = load_rules(name)
    calendar = rules.period.calendar
    if day and calendar and not calendar.held_on(day) and (held := calendar.planned_for(day)):
        print(Voice(language)("rounds.moved", planned=day, day=held.day), file=sys.stderr)
        return rules_of_round(rules, held.day)
    if day:
        return load_rules(name, day)
    if not calendar or not folder.is_dir():
        return rules
    return _rules_for_logs(rules, map(read_file, filter(Path.is_file, folder.iterdir())), language)


def _rules_for_logs(rules: Rules, contents: Iterable[bytes], language: str) -> Rules:
    """More than half of the dated logs must agree. It says which round it has taken."""
    days = days_told(rules, contents)
    if not days:
        raise UsageError("These rules are of a series, and no log has the date of a round. Give --date.")
    [(day, count)] = days.most_common(1)
    if 2 * count <= days.total():
        raise UsageError(
            "The logs are of several rounds: {dates}. Give --date.", dates=", ".join(map(str, sorted(days)))
        )
    say = Voice(language)
    print(say("rounds.told_by_logs", date=day), file=sys.stderr)
    if others := sorted(days.keys() - {day}):
        print(say("rounds.other_logs", count=days.total() - count, dates=others), file=sys.stderr)
    return rules_of_round(rules, day)
