"""Rulings on one version of a log."""

from collections.abc import Iterator

from robot.judging.status import CheckLogReason
from robot.office.decisions.command import RECEIPT, Command, CommandRefused
from robot.office.decisions.request import Proposal, Request
from robot.office.entries.assessment import Grade
from robot.office.entries.holds import FIRST_SENDER
from robot.office.entries.ownership import Ownership
from robot.office.entries.rulings import HoldersYes, Rulings
from robot.office.entries.version import Version
from robot.reports.i18n.voice import Text
from robot.store.kinds import Proof
from robot.store.tables import Decision


class _OnVersion(Command):
    arguments = (RECEIPT,)

    def draft(self, request: Request) -> None:
        self._record(request, _in_force(_usable(request)))

    def _record(self, request: Request, version: Version, **details: object) -> None:
        request.record(version.submission.callsign, submission=version.number, **details)


class _ForSender(_OnVersion):
    """It makes the version's sender the holder of the call."""

    def _record(self, request: Request, version: Version, **details: object) -> None:
        super()._record(request, version, last_submission=request.proposal.last_submission, **details)

    def cautions(self, proposal: Proposal, decision: Decision) -> Iterator[Text]:
        found = proposal.before().find(decision.details["submission"])
        if found and found[1].ownership is Ownership.DISPUTED:
            yield Text("preview.disputed")


class Accept(_ForSender):
    """Releases a held log. Of any other it forgives the faults. Either way it settles all doubts about it."""

    name = "accept"
    position = 10
    means_held_log = True
    tells_sender = True

    def draft(self, request: Request) -> None:
        version = _usable(request)
        self._record(request, version, release=version.held)

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        ruled = rulings.version(decision)
        if decision.who == FIRST_SENDER:  # how releases 0.1 and 0.2 stored the holder's Yes
            rulings.on_senders.append(HoldersYes(decision.details["submission"], None))
            return
        if not self._only_releases(decision, rulings):
            ruled.forgiven = True
        _vouch_for_all(decision, rulings)

    def _only_releases(self, decision: Decision, rulings: Rulings) -> bool:
        if "release" in decision.details:
            return bool(decision.details["release"])
        # Release 0.1 did not store it. There the first accept of a held log released it.
        proof = rulings.submissions[decision.details["submission"]].proof
        was_held = proof in (Proof.FORGED, Proof.AUTOMATIC, Proof.HELD_BY_RELEASE_01)
        released = any(ruling.number == decision.details["submission"] for ruling in rulings.on_senders)
        return was_held and not released


class Release(_ForSender):
    name = "release"
    position = 11
    means_held_log = True
    tells_sender = True

    def draft(self, request: Request) -> None:
        version = _in_force(_usable(request))
        his_already = version.ownership.may_count and version.ownership is not Ownership.OTHER_BAND
        if version.is_trial or (his_already and not version.held):
            raise CommandRefused("not_held", number=version.number)
        self._record(request, version)

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.rule_for_sender(decision)


class Forgive(_OnVersion):
    name = "forgive"
    position = 12
    tells_sender = True

    def draft(self, request: Request) -> None:
        version = _in_force(_usable(request))
        if version.quality.grade is Grade.VALID and version.quality.check_only is CheckLogReason.DECLARED:
            raise CommandRefused("declared", number=version.number)
        self._record(request, version)

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.version(decision).forgiven = True


class Endorse(_OnVersion):
    """The robot has read the log rightly, though it was in doubt."""

    name = "endorse"
    position = 13

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.version(decision).read_rightly = True


class Distinguish(_OnVersion):
    """The log is a station's own, though another has the same QSOs."""

    name = "distinguish"
    position = 14

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.version(decision).distinct = True


class Refuse(_OnVersion):
    name = "refuse"
    position = 20
    tells_sender = True

    def draft(self, request: Request) -> None:
        self._record(request, request.version(request.words[0]))

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        rulings.version(decision).refusal = decision


class Choose(_ForSender):
    name = "choose"
    position = 30

    def draft(self, request: Request) -> None:
        self._record(request, _usable(request))

    def apply(self, decision: Decision, rulings: Rulings) -> None:
        _vouch_for_all(decision, rulings)
        rulings.choices.append(decision.details["submission"])


def _vouch_for_all(decision: Decision, rulings: Rulings) -> None:
    """The judge wants this very version: whoever sent it, and whatever was doubted or decided before."""
    ruled = rulings.version(decision)
    ruled.refusal = None
    ruled.read_rightly = ruled.distinct = ruled.preferred = True
    rulings.rule_for_sender(decision)


def _usable(request: Request) -> Version:
    version = request.version(request.words[0])
    if version.quality.grade is Grade.UNUSABLE:
        raise CommandRefused("unusable", number=version.number)
    if version.is_elsewhere:
        raise CommandRefused("not_in_force", number=version.number)
    return version


def _in_force(version: Version) -> Version:
    if version.refused:
        raise CommandRefused("not_in_force", number=version.number)
    return version
