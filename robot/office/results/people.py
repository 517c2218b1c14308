"""Names across all contests. It reads only decisions, so it serves purged and archived contests too."""

from collections import defaultdict
from collections.abc import Collection
from itertools import zip_longest

from sqlalchemy import select
from sqlalchemy.orm import Session, aliased

from robot.logs.callsigns import home_call
from robot.office.results.stored_rounds import RunKey
from robot.reports.documents.protocol import Place
from robot.store.tables import Decision, Submission


class People:
    """What the judges of every contest have decided about names."""

    def __init__(self, db: Session) -> None:
        query = select(Decision).where(Decision.action.in_(("hide", "name", "undo"))).order_by(Decision.id)
        decisions = list(db.scalars(query))
        self._undone = {made.details["decision"]: made.id for made in decisions if made.action == "undo"}
        self._about: dict[str, list[Decision]] = defaultdict(list)  # by home call
        calls = _calls_of_entries(db)
        for made in decisions:
            if made.action != "undo":
                for home in {home_call(call) for call in (made.callsign, *calls[made.id])}:
                    self._about[home].append(made)
        self._hidden = {
            home
            for home, about in self._about.items()
            if any(made.action == "hide" and made.id not in self._undone for made in about)
        }

    def names(self, run: RunKey, row: Place) -> str:
        """Those of a published row, as corrected since. Empty if the call's are hidden in any contest."""
        home, published = home_call(row.callsign), run.decision or 0
        if home in self._hidden:
            return ""
        names = dict(enumerate((person.name for person in row.operators), 1))
        corrections = [
            made
            for made in self._about.get(home, ())
            if made.action == "name" and made.contest == run.contest
        ]
        for made in corrections:
            if made.id < published < self._undone.get(made.id, 0):  # what it replaced is not in the run
                names[made.details["operator"]] = ""
        for made in corrections:
            if made.id not in self._undone:
                names[made.details["operator"]] = made.details["name"]
        people = zip_longest(names.values(), (person.call for person in row.operators), fillvalue="")
        return ", ".join(name for name, call in people if name and home_call(call) not in self._hidden)

    def unless_hidden(self, row: Place) -> str:
        """The names of a row that has all its corrections."""
        if home_call(row.callsign) in self._hidden:
            return ""
        shown = (person for person in row.operators if home_call(person.call) not in self._hidden)
        return ", ".join(person.name for person in shown if person.name)

    def changes_since(self, run: RunKey, calls: Collection[str]) -> int:
        """How many decisions on the names of these calls, and undoings of such, are newer than a run."""
        about = {made.id for call in calls for made in self._about.get(home_call(call), ())}
        numbers = [*about, *(self._undone.get(number, 0) for number in about)]
        return sum(number > (run.decision or 0) for number in numbers)


def _calls_of_entries(db: Session) -> dict[int, set[str]]:
    """For each decision on a name, every call under which its entry's log was sent."""
    named, version = aliased(Submission), aliased(Submission)
    query = (
        select(Decision.id, version.callsign)
        .join(named, (named.contest == Decision.contest) & (named.callsign == Decision.callsign))
        .join(version, (version.contest == named.contest) & (version.entry == named.entry))
        .where(Decision.action.in_(("hide", "name")), named.entry != "")
    )
    calls: dict[int, set[str]] = defaultdict(set)
    for number, call in db.execute(query):
        calls[number].add(call)
    return calls
