"""A paper log as it is typed into the form, and the Cabrillo file that is made of it."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import zip_longest

from msgspec.structs import replace
from werkzeug.datastructures import MultiDict

from robot.logs.archives import File
from robot.logs.callsigns import file_stem
from robot.office import Contest
from robot.reports.documents.examples import category_line, sample_value
from robot.reports.i18n.rule_phrases import field_title, value_text
from robot.reports.i18n.voice import Text, last_minute
from robot.rulebook import Rules, Timetable
from robot.rulebook.classes import header_name
from robot.rulebook.section import listed

_WORKED = ("worked", "sent", "received")
_HEARD = ("heard", "heard_sent", "partner", "partner_sent")
_MORE_ROWS = 15
_MOST_ROWS = 1500


class PaperLog:
    """Nothing is checked here: the file goes to the same reader as any other, and is mended the same way."""

    def __init__(self, contest: Contest, form: MultiDict[str, str], listener: bool = False) -> None:
        rules, times = contest.rules, contest.timetable
        self.call, self.name = _line(form.get("call", "")).upper(), form.get("name", "")
        self.takes_listeners = any(standing.operator == "listener" for standing in rules.standing)
        self.listener = listener and self.takes_listeners
        self.categories = _categories(rules, self.listener)
        self.category = form.get("category", "")
        self.asks_club = any(team.by == "club" for team in rules.team)
        self.club = _line(form.get("club", ""))
        self.splits = {} if self.listener else _splits(rules)
        self.stated = {name: _line(form.get(f"own_{name}", "")) for name in self.splits}
        self.choices = {"day": _days(times), "band": list(rules.bands), "mode": list(rules.modes)}
        fields = [field for field in rules.exchange if not field.replaces]
        self.exchange = [field_title(rules, field.name) for field in fields]
        self.sample = " ".join(sample_value(field, rules.modes[0]) for field in fields)
        self.columns = ("day", "time", "band", "mode", *(_HEARD if self.listener else _WORKED))
        self.rows = self._typed_rows(form)

    def _typed_rows(self, form: MultiDict[str, str]) -> list[dict[str, str]]:
        """A row in which something was only chosen from a list is an empty one."""
        typed = [column for column in self.columns if column not in self.choices]
        cells = zip_longest(*(form.getlist(column) for column in self.columns), fillvalue="")
        rows = (dict(zip(self.columns, map(_line, row), strict=True)) for row in cells)
        return [row for row in rows if any(row[column] for column in typed)]

    def faults(self) -> list[Text]:
        if not self.rows:
            return [Text("web.no_rows")]
        unchosen = [
            name for name, values in self.choices.items() if len(values) > 1 and not self.rows[0][name]
        ]
        return [Text("web.no_choice", fields=[Text(f"web.{name}") for name in unchosen])] if unchosen else []

    @property
    def shown_rows(self) -> list[dict[str, str]]:
        return (self.rows + [dict.fromkeys(self.columns, "")] * _MORE_ROWS)[:_MOST_ROWS]

    def file(self) -> File:
        names = [f"NAME: {_line(name)}" for name in self.name.splitlines() if name.strip()]
        category = self.category.replace("\r", "")
        head = ["START-OF-LOG: 3.0", f"CALLSIGN: {self.call}", *category.split("\n")]
        head += [f"CATEGORY-{name}: {value}".upper() for name, value in self.stated.items() if value]
        if self.club:
            head.append(f"CLUB: {self.club}")
        lines = [*filter(None, head), *names, *self._qsos(), "END-OF-LOG:", ""]
        return File(f"{file_stem(self.call)}.cbr", "\r\n".join(lines).encode())

    def _qsos(self) -> Iterator[str]:
        """A day, band or mode that is not chosen is that of the row above."""
        now = {name: values[0] for name, values in self.choices.items()}
        for row in self.rows:
            now = {name: row[name] or above for name, above in now.items()}
            if self.listener:
                sides = [row[name] for name in _HEARD]
            else:
                sides = [self.call, row["sent"], row["worked"], row["received"]]
            yield " ".join(["QSO:", now["band"].upper(), now["mode"], now["day"], row["time"], *sides])


def _days(times: Timetable) -> list[str]:
    """Those on which a QSO may fall, by UTC or by the local clock."""
    clocks = (timedelta(), timedelta(minutes=times.local_offset))
    ends = [(moment + shift).date() for moment in (times.start, last_minute(times.end)) for shift in clocks]
    return [str(min(ends) + timedelta(days=n)) for n in range((max(ends) - min(ends)).days + 1)]


def _categories(rules: Rules, listener: bool) -> dict[str, object]:
    """The header's lines for each. A standing that is split by a header is offered once for each value."""
    found: dict[str, object] = {}
    for standing in rules.standing:
        if (standing.operator == "listener") != listener:
            continue
        name = next((split for split in listed(standing.split_by) if split in standing.header), None)
        if not name:
            found.setdefault(category_line(standing), standing.title)
            continue
        for value in standing.headers[header_name(name)]:
            narrowed = replace(standing, header=standing.header | {name: value})
            found.setdefault(category_line(narrowed), (standing.title, "—", value_text(rules, name, value)))
    return found


def _splits(rules: Rules) -> dict[str, list[tuple[str, object]]]:
    """What else decides a standing, and so must be asked."""
    values = {
        "power": ("high", "low", "qrp"),
        "band": ("all", *rules.bands),
        "mode": ("mixed", *rules.modes),
        "assisted": ("NON-ASSISTED", "ASSISTED"),
    }
    used = {name for standing in rules.standing for name in listed(standing.split_by)}
    return {
        name: [(value, value_text(rules, name, value)) for value in values[name]]
        for name in values
        if name in used
    }


def _line(text: str) -> str:
    return " ".join(text.split())
