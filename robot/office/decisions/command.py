"""What every judge's command is made of. The commands themselves are in commands/."""

from collections.abc import Iterable
from datetime import datetime
from typing import TYPE_CHECKING, NamedTuple

from robot.logs.archives import File
from robot.office.contest import Contest
from robot.office.entries.rulings import Rulings
from robot.office.office import Office
from robot.reports.documents.blocks import Block, Document
from robot.reports.i18n.voice import Text
from robot.store.kinds import LetterKind
from robot.store.tables import Decision

if TYPE_CHECKING:  # these ask the commands what a decision means, so they cannot be imported first
    from robot.office.decisions.request import Proposal, Request
    from robot.office.entries.news import News
    from robot.office.state import ContestState

_MOST_WORDS = 300


class CommandRefused(Exception):
    """The phrase refused.<code> says why."""

    def __init__(
        self, code: str, details: Iterable[Block] = (), likely: Iterable[str] = (), **args: object
    ) -> None:
        self.code = code
        self.likely = list(likely)  # commands that he may have meant
        self.text = Text(f"refused.{code}", **args)
        self.details = list(details)


class Order(NamedTuple):
    """A command as a judge gives it. Its first word is the command's name."""

    words: list[str]
    reason: str = ""
    file: File | None = None
    written: str = ""  # the judge's own words for it, if `words` are not those


class Argument(NamedTuple):
    shown: str  # in the usage
    label: str  # the phrase blank.<label> names it on a form
    optional: bool = False
    many: bool = False  # it takes all the words that are left

    def __str__(self) -> str:
        shown = f"{self.shown}..." if self.many else self.shown
        return f"[{shown}]" if self.optional else shown


RECEIPT = Argument("RECEIPT", "receipt")
CALL = Argument("CALL", "call")

Options = list[tuple[str, object]]  # the word for each choice on a form, and what the judge reads


class Errand(NamedTuple):
    """A document for the judge who asked for it."""

    kind: LetterKind
    document: Document
    files: list[File]
    copy_to: str = ""


class Command:
    """A subclass in commands/ is all that mail, the console and the command line know of a command."""

    name: str  # stored with each decision
    position: int  # in the help
    arguments: tuple[Argument, ...] = ()
    keywords: tuple[str, ...] = ()  # fixed words among its arguments, which each language translates
    takes_file = False
    means_held_log = False  # given a call for a receipt number, it means the version that is held
    lists_calls = False  # several entrants may follow it

    given_by_judges = True  # or else the office records it for somebody
    needs_reason = True
    reason_is_letter = False  # the reason is mailed to somebody
    works_after_final = False
    can_be_undone = True
    bears_on_results = True
    depends_on_log = True  # a new version of the log after the preview makes the judge confirm again
    tells_sender = False  # he who sent the version that it names is told of it, and of its undoing
    sends_later = False  # its letters are written by the robot's long jobs
    makes_document = False

    # Personal data
    is_public = True  # the check report shows it
    changes_names = False  # also in results that are published already
    names_people = False  # in details["names"] and perhaps in its reason; `hide` hides both
    addresses: tuple[str, ...] = ()  # the details that hold an e-mail address, which `purge` erases

    @property
    def usage(self) -> str:
        return " ".join([self.name, *map(str, self.arguments)])

    def options(self, office: Office, contest: Contest) -> dict[str, Options]:
        """What its form offers to choose from, by an argument's label."""
        return {}

    def takes(self, count: int) -> bool:
        """Whether so many words may follow its name."""
        fewest = sum(not argument.optional for argument in self.arguments)
        most = _MOST_WORDS if any(argument.many for argument in self.arguments) else len(self.arguments)
        return fewest <= count <= most

    def wrongly_written(self, likely: Iterable[str] = ()) -> CommandRefused:
        return CommandRefused("usage", likely=likely, usage=Text(f"command_example.{self.name}"))

    def split(self, state: "ContestState", order: Order) -> list[Order]:
        """One order for each entrant that it lists."""
        return [order]

    def draft(self, request: "Request") -> None:
        """Checks the arguments, and calls `request.record`. Raises CommandRefused."""
        raise NotImplementedError

    def describe(self, decision: Decision) -> Text:
        details = dict(decision.details)
        if "time" in details:
            details["time"] = datetime.fromisoformat(details["time"])
        return Text(f"decision.{self.name}", call=decision.callsign, **details)

    def remarks(self, proposal: "Proposal", decision: Decision) -> Iterable[Text]:
        """What else the preview says of it."""
        return ()

    def cautions(self, proposal: "Proposal", decision: Decision) -> Iterable[Text]:
        """What is allowed, but is more often a slip."""
        return ()

    def preview(self, proposal: "Proposal") -> Iterable[Block]:
        """What the preview shows below the changed places."""
        return ()

    def rests_on(self, proposal: "Proposal") -> object:
        """What else its preview showed. If that has changed, the judge must confirm again."""
        return None

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        """Its effect on the entry, for as long as it is in force."""

    def follow_up(self, state: "ContestState", decision: Decision, news: "News") -> None:
        """Writes its own letters, once it is stored. Whoever else it affects is told anyway."""

    def document(self, office: Office, state: "ContestState", decision: Decision) -> Errand:
        """For a command that `makes_document`."""
        raise NotImplementedError
