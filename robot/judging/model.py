"""What judging takes and gives."""

from collections.abc import Mapping
from enum import StrEnum
from typing import Literal, NamedTuple

from msgspec import Struct, field

from robot.judging.status import PrizeCondition
from robot.logs import Category, Log, Operator, Qso
from robot.logs.model import Exchange
from robot.rulebook import Rules, Standing, Title
from robot.rulebook.classes import Limit


class Verdict(StrEnum):
    """What became of a QSO. The values are stored, and appear in JSON, rules files and phrases' keys.

    Looking a member up is slow in Python 3.11, so a loop over all QSOs binds it to a name beforehand.
    """

    # The log alone tells these.
    UNREADABLE = "unreadable"
    EXCLUDED = "excluded"
    OUT_OF_PERIOD = "out_of_period"
    OUT_OF_BAND = "out_of_band"
    DUPE = "dupe"
    REPEATED = "repeated"  # a later dupe voids it
    TOO_SOON = "too_soon"
    OVER_TIME = "over_time"
    BAND_CHANGE = "band_change"

    # The cross-check finds these faults.
    BUSTED_CALL = "busted_call"
    PARTNER_BUSTED_CALL = "partner_busted_call"
    NO_LOG = "no_log"
    NOT_IN_LOG = "not_in_log"
    BAND_MISMATCH = "band_mismatch"
    MODE_MISMATCH = "mode_mismatch"
    TIME_MISMATCH = "time_mismatch"
    TOUR_MISMATCH = "tour_mismatch"
    BUSTED_EXCHANGE = "busted_exchange"
    PARTNER_BUSTED_EXCHANGE = "partner_busted_exchange"

    # With these the QSO stands.
    SYSTEMATIC_TIME = "systematic_time"
    SYSTEMATIC_EXCHANGE = "systematic_exchange"
    UNCHECKED = "unchecked"
    CONFIRMED = "confirmed"


VERDICTS: tuple[str, ...] = tuple(verdict.value for verdict in Verdict)
# The verdicts that the tie-break counts as a confirmed QSO.
CONFIRMED = frozenset(
    {Verdict.CONFIRMED, Verdict.UNCHECKED, Verdict.SYSTEMATIC_TIME, Verdict.SYSTEMATIC_EXCHANGE}
)

SCORE_DECIMALS = 6  # a score is rounded, so that the noise of floats breaks no tie
_SHARE_DECIMALS = 2

Split = tuple[tuple[str, str], ...]  # what a standing is split by, and one table's values


class Entrant(Struct):
    """A log, and what the office and the judges know about it."""

    log: Log
    check_log: str = ""  # a CheckLogReason or its value, if the office leaves it unranked
    admitted: bool = False  # a judge ranks it in spite of its faults
    category: Category | None = None
    in_window: bool = True
    inspector: bool = True
    roster: bool = True
    verdicts: dict[int, str] = {}  # line -> the Verdict that a judge gave it, or its value
    awarded: bool = False  # a judge gives it the diploma of its place, though it has no points
    incomplete: bool = False  # a judge has found that QSOs are missing from it
    bonus: float = 0  # points that the judges have awarded


class Subject(StrEnum):
    """What other logs can testify to. The phrase testimony.<value> words each."""

    # What the line has wrong about its own side. It is corrected.
    TIME = "time"
    BAND = "band"
    MODE = "mode"
    OWN_CALL = "own_call"
    SENT = "sent"

    # What it has wrong about a station that sent no log.
    THEIR_CALL = "their_call"
    THEIR_EXCHANGE = "their_exchange"


class Testimony(NamedTuple):
    """What other logs say against a line, at the full level of the cross-check."""

    subject: Subject
    at: int  # the field of the exchange, if it is about one
    value: str  # the true one
    agreeing: int  # so many partners' lines, or logs that hold the absent station,
    asked: int  # out of so many

    @property
    def is_correction(self) -> bool:
        return self.subject not in (Subject.THEIR_CALL, Subject.THEIR_EXCHANGE)


class Line(Struct, eq=False):
    """A QSO as it is judged. `minute`, in UTC, `band`, `mode` and `sent` include systematic corrections."""

    qso: Qso
    owner: str
    minute: int
    band: str
    mode: str
    sent: Exchange  # here and in `rcvd`, a field that is not compared is empty
    rcvd: Exchange
    worked: str  # the other station's true call, as far as it is known
    partner: "Line | None" = None
    shift: int = 0  # how many minutes fast the log's clock was found to be
    verdict: Verdict | Literal[""] = ""  # empty until the line is judged
    share: float = 0  # of what the QSO would bring if confirmed
    points: float = 0
    cause: "Line | None" = None  # the line that makes this one a dupe, repeated or too soon
    penalty: float = 0
    testimony: tuple[Testimony, ...] = ()

    def told(self, subject: Subject) -> list[Testimony]:
        return [testimony for testimony in self.testimony if testimony.subject is subject]

    @property
    def own_call(self) -> str:
        """The call that the station used on the air."""
        return next((testimony.value for testimony in self.told(Subject.OWN_CALL)), self.owner)

    @property
    def other_station(self) -> str:
        """The call of its log, if it sent one."""
        return self.partner.owner if self.partner else self.worked

    def answers_to(self, call: str) -> bool:
        return call == self.owner or call == self.own_call

    @property
    def true_sent(self) -> Exchange:
        """All the fields that were sent, with what the partners have corrected."""
        sent = list(self.qso.sent)
        for testimony in self.told(Subject.SENT):
            sent[testimony.at] = testimony.value
        return tuple(sent)

    def reopen(self) -> None:
        """Has the cross-check judge both lines of the QSO again."""
        self.verdict = ""
        if self.partner:
            self.partner.verdict = ""


class BreachKind(StrEnum):
    """Which part of a [[limit]] a QSO breaks."""

    TIME = "time"  # the station had used up its operating time
    STAY = "stay"  # it left a band or mode too soon
    CHANGES = "changes"  # it changed band or mode too often in that hour
    SAME_BAND = "same_band"  # the multiplier transmitter was where another one was
    NO_MULTIPLIER = "no_multiplier"  # the multiplier transmitter worked no new multiplier


class Breach(Struct):
    """A QSO beyond a limit."""

    line: Line
    limit: Limit
    kind: BreachKind
    count: int  # minutes operated, minutes stayed, or changes in that hour

    @property
    def verdict(self) -> Verdict:
        return Verdict.OVER_TIME if self.kind == BreachKind.TIME else Verdict.BAND_CHANGE


class Heard(NamedTuple):
    """One of the two stations in a listener's line."""

    call: str
    verdict: Verdict
    evidence: Line | None  # the line of that station's log which the verdict rests on


class Award(Struct, gc=False):
    """One bonus or multiplier: the rule, the tour, band or mode it counts in, and for what."""

    rule: int
    scope: tuple[int | str, ...]
    value: str
    amount: float


class Tally(Struct):
    """A score, in the parts that a participant can add up himself."""

    qso_points: float = 0
    bonus: float = 0
    multipliers: int | None = None
    unmarked_dupes: list[int] = []
    skipped_serials: list[tuple[int, int]] = []
    reused_serials: list[int] = []  # the lines that re-used one
    penalty: float = 0
    claimed: int = 0
    confirmed: int = 0
    factor: float = 1
    bands: "dict[str, Tally]" = {}  # where each band has a score of its own
    qtcs: int = 0
    qtc_points: float = 0
    extra: float = 0  # all that is added after multiplying
    entry_bonuses: list[tuple[int, float]] = []  # the number of each [[entry_bonus]], and its points
    judges_bonus: float = 0
    ties: list[float] = []  # a value for each [[tie_break]]
    leader: tuple[float, float] | None = None  # the best score in its table, and what that gets

    @property
    def score(self) -> float:
        if not self.leader:
            return self.own_score
        best, gets = self.leader
        return round(gets * max(self.own_score, 0) / best, _SHARE_DECIMALS) if best > 0 else 0

    @property
    def own_score(self) -> float:
        """Before it is compared with the leader's."""
        if self.bands:
            unplaced = self.penalty - sum(part.penalty for part in self.bands.values())  # for serials
            total = sum(part.score for part in self.bands.values()) - unplaced
        else:
            total = self.qso_points + self.qtc_points + self.bonus - self.penalty
            if self.multipliers is not None:
                total *= self.multipliers
        return round(total * self.factor + self.extra, SCORE_DECIMALS)

    @property
    def skipped(self) -> int:
        return sum(last - first + 1 for first, last in self.skipped_serials)


class Entry(Struct, eq=False):
    """A log as it is judged: its lines, its category and its score."""

    entrant: Entrant
    callsign: str
    category: Category
    local_time: bool
    lines: list[Line]  # in the order in which they were worked
    check_log: str  # a CheckLogReason; empty if the entry is ranked
    tally: Tally = field(default_factory=Tally)
    heard: dict[int, list[Heard]] = {}  # by the number of a listener's line
    evidence: list[Line] = []  # `lines`, with the unreadable ones that can still confirm a partner's
    breaches: list[Breach] = []
    qtc_faults: dict[int, str] = {}  # by line, the QtcFault of each QTC that earns nothing

    @property
    def fragments(self) -> list[Line]:
        return [line for line in self.evidence if line.qso.mark == "unreadable"] if self.log.fragments else []

    @property
    def log(self) -> Log:
        return self.entrant.log


class Sign(StrEnum):
    """A kind of QSO. The values appear in the console's addresses, and in the phrases sign.<value>."""

    LOST = "lost"  # it brought less than its full points
    BUSTS = "busts"  # this log has the call or the exchange wrong
    NOT_IN_LOG = "not_in_log"
    UNIQUES = "uniques"  # the call sent no log, and no other log has it
    CLOCK = "clock"  # the partner logged another time
    COST = "cost"  # a line of another log, which was lost in a QSO with this station
    MOVED = "moved"  # its time differs from the partner's just where the band changes
    CORRECTED = "corrected"  # from the partners' logs, at the full level


class Signs(Struct):
    """Those of one entry."""

    counts: dict[Sign, int]  # of its own lines
    clock_offset: int


class SuspicionKind(StrEnum):
    """The phrase suspicion.<value> words each. The values are stored."""

    ONE_ENTRANT = "one_entrant"
    ONE_CLUB = "one_club"
    MOVED = "moved"
    UNIQUES = "uniques"
    COST = "cost"
    CLOCK = "clock"
    CORRECTED = "corrected"


class Suspicion(Struct):
    """Something unusual about a call."""

    kind: SuspicionKind
    call: str
    count: int  # QSOs; for a clock, the minutes that it was fast
    total: int = 0
    whom: str = ""  # the entrant or the club


class Placing(Struct):
    """One table that an entry stands in."""

    standing: str  # its id in the rules
    split: Split
    part: Tally | None  # the score there, if only some of the log counts


class TeamShare(Struct):
    """What an entry brings to its team."""

    name: str  # as this entry spells it
    score: float


class Outcome(Struct):
    """A judged entry without its QSOs."""

    callsign: str
    operators: list[Operator]
    category: Category
    local_time: bool
    check_log: str
    awarded: bool
    qsos: int
    tally: Tally
    overruled: list[int]  # the lines that have a judge's verdict
    signs: Signs
    spoilt_by: dict[str, int] = {}  # a call -> the QSOs with it that were lost, perhaps by its fault
    placings: list[Placing] = []
    unmet: list[PrizeCondition] = []
    teams: dict[str, TeamShare] = {}  # by the id of the [[team]]


class Row(Struct):
    """An entry's place in one table, with the score that counts there."""

    place: int
    outcome: Outcome
    tally: Tally
    entries: Mapping[str, Entry]
    passed_over: bool = False  # its score earns a prize place, but it does not meet the conditions

    @property
    def entry(self) -> Entry:
        return self.entries[self.outcome.callsign]

    @property
    def unmet(self) -> list[PrizeCondition]:
        return self.outcome.unmet


class Table(Struct):
    """The places of one standing, or of one part of a standing that is split."""

    standing: Standing
    rows: list[Row]
    split: Split = ()


class TeamRow(Struct):
    """A team's place and total."""

    place: int
    name: str
    members: list[tuple[str, float]]  # the calls that count, with their scores
    score: float


class TeamTable(Struct):
    """The places of one [[team]] table of the rules."""

    id: str
    title: Title
    by: str
    rows: list[TeamRow]
    diplomas: int


class Findings(Struct):
    """What a judge should look into."""

    missing_logs: list[tuple[str, int]] = []  # call, and the number of logs that hold it
    uniques: list[tuple[str, str]] = []  # call, and the one log that holds it
    costly_logs: list[tuple[str, int, int]] = []  # call, QSOs its partners lost, QSOs they logged
    signs: list[Suspicion] = []  # for the judges alone


class Census(Struct):
    """What pairing tells of the contest as a whole. No judge's word on one entry changes it."""

    powers: dict[str, str] = {}  # the power that each log declares
    senders: set[str] = set()  # the calls that sent a log, listeners aside
    incomplete: set[str] = set()  # the senders whose logs lack QSOs
    credited: set[str] = set()  # calls without a log, or with an incomplete one, that still give points
    logged: dict[str, int] = {}  # a call with a log -> the QSOs that others logged with it
    missing_logs: list[tuple[str, int]] = []
    uniques: dict[str, str] = {}  # a call without a log -> the one log that holds it
    supporters: list[Suspicion] = []
    qtc_faults: dict[str, dict[int, str]] = {}  # by call and line, those that other logs show


class Results(Struct):
    """All that judging finds out about a contest. In kept results, `entries` and `logs` load on demand."""

    rules: Rules
    entries: Mapping[str, Entry]
    tables: list[Table]
    findings: Findings
    teams: list[TeamTable] = []
    outcomes: dict[str, Outcome] = {}
    logs: Mapping[str, Log] = {}
    census: Census = field(default_factory=Census)
