"""What judging takes and gives."""

from msgspec import Struct, field

from robot.logs import Category, Log, Qso
from robot.logs.model import Exchange
from robot.rulebook import Rules, Standing, Title
from robot.rulebook.classes import Limit

VERDICTS = (
    *(
        "unreadable",
        "excluded",
        "out_of_period",
        "out_of_band",
        "dupe",
        "too_soon",
        "over_time",
        "band_change",
    ),
    *("busted_call", "partner_busted_call", "no_log", "not_in_log", "band_mismatch", "mode_mismatch"),
    *("time_mismatch", "tour_mismatch", "busted_exchange", "partner_busted_exchange"),
    *("systematic_time", "systematic_exchange", "unchecked", "confirmed"),
)
CONFIRMED = frozenset({"confirmed", "unchecked", "systematic_time", "systematic_exchange"})

Split = tuple[tuple[str, str], ...]  # what a standing is split by, and one table's values


class Entrant(Struct):
    """A log, and what the office and the judges know about it."""

    log: Log
    check_log: str = ""  # why it is unranked: late, faulty, declared, disqualified, judges
    admitted: bool = False  # a judge ranks it in spite of its faults
    category: Category | None = None
    in_window: bool = True
    inspector: bool = True
    roster: bool = True
    verdicts: dict[int, str] = {}  # line -> the verdict that a judge gave it
    awarded: bool = False  # a judge gives it the diploma of its place, though it has no points


class Line(Struct, eq=False):
    """A QSO as it is judged. `minute`, in UTC, and `sent` include systematic corrections."""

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
    verdict: str = ""
    share: float = 0  # of what the QSO would bring if confirmed
    points: float = 0
    cause: "Line | None" = None  # the earlier line that makes this one a dupe or too soon
    penalty: float = 0


class Breach(Struct):
    """A QSO beyond a limit."""

    line: Line
    limit: Limit
    kind: str  # time, stay, changes, same_band or no_multiplier
    count: int  # minutes operated, minutes stayed, or changes in that hour

    @property
    def verdict(self) -> str:
        return "over_time" if self.kind == "time" else "band_change"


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

    @property
    def score(self) -> float:
        if self.bands:
            unplaced = self.penalty - sum(part.penalty for part in self.bands.values())  # for serials
            total = sum(part.score for part in self.bands.values()) - unplaced
        else:
            total = (self.qso_points + self.bonus - self.penalty) * (
                1 if self.multipliers is None else self.multipliers
            )
        return round(total * self.factor, 6)

    @property
    def skipped(self) -> int:
        return sum(last - first + 1 for first, last in self.skipped_serials)


class Entry(Struct, eq=False):
    entrant: Entrant
    callsign: str
    category: Category
    local_time: bool
    lines: list[Line]  # in the order in which they were worked
    check_log: str
    tally: Tally = field(default_factory=Tally)
    heard: dict[int, list[tuple[str, str, Line | None]]] = {}  # listener's line -> call, verdict, evidence
    evidence: list[Line] = []  # `lines`, with the unreadable ones that can still confirm a partner's
    breaches: list[Breach] = []

    @property
    def fragments(self) -> list[Line]:
        return [line for line in self.evidence if line.qso.mark == "unreadable"] if self.log.fragments else []

    @property
    def log(self) -> Log:
        return self.entrant.log


class Row(Struct):
    place: int
    entry: Entry
    tally: Tally
    unmet: list[str]  # conditions for a prize that it lacks: window, inspector, roster
    passed_over: bool = False


class Table(Struct):
    standing: Standing
    rows: list[Row]
    split: Split = ()


class TeamRow(Struct):
    place: int
    name: str
    members: list[tuple[str, float]]  # the calls that count, with their scores
    score: float


class TeamTable(Struct):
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


class Results(Struct):
    rules: Rules
    entries: dict[str, Entry]
    tables: list[Table]
    findings: Findings
    teams: list[TeamTable] = []
