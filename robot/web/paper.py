"""A paper log as it is typed into the form, and the Cabrillo file that is made of it."""

from collections import defaultdict
from datetime import timedelta
from typing import cast

from msgspec.structs import replace
from werkzeug.datastructures import MultiDict

from robot.judging import CheckedLog
from robot.logs import Problem
from robot.logs.archives import File
from robot.logs.callsigns import file_stem
from robot.office import Contest
from robot.reports.documents.examples import category_line, sample_value
from robot.reports.i18n.rule_phrases import field_title, value_text
from robot.reports.i18n.voice import Text, last_minute, problem_text
from robot.rulebook import Rules, Timetable
from robot.rulebook.classes import header_name
from robot.rulebook.section import listed
from robot.web.boxes import Part
from robot.web.paper_rows import HEARD, MORE_ROWS, WORKED, PaperRows, Row

_HEADER_BY_CODE = {
    **dict.fromkeys(("no_callsign", "bad_callsign"), "call"),
    **dict.fromkeys(("no_name", "no_rank", "name_not_russian", "single_with_team"), "name"),
    **dict.fromkeys(("team_too_small", "team_too_large", "team_ranks"), "name"),
    **dict.fromkeys(("unknown_category", "category_conflict", "category_band"), "category"),
}
# These name another line, which he has never seen.
_ABOUT_ANOTHER_QSO = ("dupe", "unmarked_dupe", "too_soon")


class PaperLog:
    """The file goes to the same reader as any other. Its problems are then put beside the form's fields."""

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
        self.columns = ("day", "time", "band", "mode", *(HEARD if self.listener else WORKED))
        self.qsos = PaperRows(rules, self.choices, self.listener, form)
        self.by_fields = not any(name in form for name in (Part.SENT, Part.HEARD_SENT))
        self.errors: dict[str, list[Text]] = defaultdict(list)  # by the name of a field above the QSOs

    def _whole(self, row: Row) -> dict[str, str]:
        return {str(name): _line(" ".join(box.value for box in row.of(name))) for name in self.columns}

    @property
    def rows(self) -> list[dict[str, str]]:
        """The QSOs with each exchange whole, as organizers' templates show them."""
        return [self._whole(row) for row in self.qsos.rows if row.is_typed]

    @property
    def shown_rows(self) -> list[dict[str, str]]:
        """Organizers' templates ask this."""
        return self.rows + [dict.fromkeys(map(str, self.columns), "")] * MORE_ROWS

    @property
    def remarked(self) -> list[tuple[int, Row]]:
        return [(number, row) for number, row in enumerate(self.qsos.rows, 1) if row.has_remarks]

    def faults(self) -> list[Text]:
        """What must be there before a file can be made at all."""
        first = next(self.qsos.filled(), None)
        if not first:
            return [Text("web.no_rows")]
        pairs = zip(first[0].boxes, first[1], strict=True)
        empty = [box for box, value in pairs if box.carried and box.needed and not value]
        missing = [box for box in empty if self.by_fields or not box.kinds]
        for box in missing:
            box.errors.append(Text("entrant.fill_in"))
        return [Text("web.no_choice", fields=[box.label for box in missing])] if missing else []

    def take_problems(self, checked: CheckedLog) -> list[Text]:
        """Puts each beside its field. Gives the errors that have none."""
        rows = dict(enumerate(self.qsos.filled(), len(self._head()) + 1))
        numbers = {id(row): number for number, row in enumerate(self.qsos.rows, 1)}
        general = []
        for problem in checked.problems:
            if problem.line in rows:
                row, values = rows[problem.line]
                words = None
                if problem.code in _ABOUT_ANOTHER_QSO:
                    earlier = numbers[id(rows[cast(int, problem.args["earlier"])][0])]
                    words = Text(f"entrant.{problem.code}", **{**problem.args, "earlier": earlier})
                row.may_be_dupe |= problem.code == "unmarked_dupe"
                if not (row.dupe and problem.code == "dupe"):
                    row.blame(problem, values, words)
            elif problem.severity == "error" and problem.code in _HEADER_BY_CODE:
                self.errors[_HEADER_BY_CODE[problem.code]].append(_header_text(problem))
            elif problem.severity == "error":
                general.append(problem_text(problem))
        return general

    def _head(self) -> list[str]:
        names = [f"NAME: {_line(name)}" for name in self.name.splitlines() if name.strip()]
        head = ["START-OF-LOG: 3.0", f"CALLSIGN: {self.call}", *self.category.splitlines()]
        head += [f"CATEGORY-{name}: {value}".upper() for name, value in self.stated.items() if value]
        if self.club:
            head.append(f"CLUB: {self.club}")
        return [*filter(None, head), *names]

    def file(self) -> File:
        qsos = [self._qso(row, values) for row, values in self.qsos.filled()]
        lines = [*self._head(), *qsos, "END-OF-LOG:", ""]
        return File(f"{file_stem(self.call)}.cbr", "\r\n".join(lines).encode())

    def _qso(self, row: Row, values: list[str]) -> str:
        words: dict[Part, list[str]] = defaultdict(list, {Part.OWN: [self.call]})
        for box, value in zip(row.boxes, values, strict=True):
            words[box.part].append(value.upper() if box.part is Part.BAND else value)
        sides = HEARD if self.listener else (Part.OWN, Part.SENT, Part.WORKED, Part.RECEIVED)
        parts = (Part.BAND, Part.MODE, Part.DAY, Part.TIME, *sides)
        return _line(" ".join(["QSO:", *(word for part in parts for word in words[part]), "DUPE" * row.dupe]))


def _header_text(problem: Problem) -> Text:
    """The reader's words for these speak of a header's lines."""
    if problem.code == "no_callsign":
        return Text("entrant.fill_in")
    return Text("entrant.category_conflict") if problem.code == "category_conflict" else problem_text(problem)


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
