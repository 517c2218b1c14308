"""Whose each version is: the holder's of the call, or a stranger's.

The first sender holds a call. His Yes adds another sender's address or page to his own. A judge who rules
for a stranger makes that one the holder. Nothing of this is stored, so it falls with an undone decision.
"""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from robot.office.entries.quality import Strength
from robot.office.entries.rulings import HoldersYes, JudgeForSender, VersionRulings
from robot.store.kinds import Proof
from robot.store.tables import Submission


class Ownership(StrEnum):
    """Why a version may count, or may not."""

    FIRST_SENDER = "first_sender"
    SAME_ADDRESS = "same_address"
    SAME_PAGE = "same_page"
    HOLDER_SAID_YES = "holder_said_yes"
    JUDGE_RULED = "judge_ruled"
    PAPER = "paper"
    NO_HOLDER_YET = (
        "no_holder_yet"  # it was mailed wrongly, so it claims no call, but nothing better has come
    )
    OTHER_BAND = "other_band"  # a former holder's file, for a band on which the present one has none

    OVERRULED = "overruled"  # a former holder's
    NO_CLAIM = "no_claim"  # refused, unusable, or a trial

    OTHER_ADDRESS = "other_address"
    FORGED = "dmarc"
    UPLOADED = "upload"
    AUTOMATIC = "automatic"
    OFFERED = "moved"
    DISPUTED = "disputed"  # the holder says that it is not his

    @property
    def may_count(self) -> bool:
        return self not in _STRANGERS and self not in (Ownership.OVERRULED, Ownership.NO_CLAIM)

    @property
    def holder_may_answer(self) -> bool:
        """Whether the holder is asked about it. On the rest of the strangers' logs only a judge decides."""
        return self in (Ownership.OTHER_ADDRESS, Ownership.FORGED, Ownership.UPLOADED, Ownership.AUTOMATIC)

    @property
    def is_strangers(self) -> bool:
        """Nobody has ruled on its sender yet."""
        return self in _STRANGERS


_STRANGERS = {
    Ownership.OTHER_ADDRESS,
    Ownership.FORGED,
    Ownership.UPLOADED,
    Ownership.AUTOMATIC,
    Ownership.OFFERED,
    Ownership.DISPUTED,
}


class Claim(NamedTuple):
    """A version that asks to count."""

    submission: Submission
    strength: Strength
    band: str
    ruled: VersionRulings
    since: int  # the receipt number by which its sender stands in line for the call
    once_holders: bool  # it was the holder's under earlier rules, and no decision had a part in that

    @property
    def number(self) -> int:
        return self.submission.id

    @property
    def is_unasked(self) -> bool:
        """Nobody has sent it to this contest on purpose, so it counts only by a judge's word."""
        return self.submission.proof is Proof.AUTOMATIC or self.ruled.offered


Owned = dict[int, Ownership]  # by receipt number


def ownership_of(claims: Sequence[Claim], rulings: Sequence[JudgeForSender | HoldersYes]) -> Owned:
    """`claims` are in the order in which they were stored, and `rulings` in that in which they were made."""
    by_number = {claim.number: claim for claim in claims}
    known = _first_holder(claims)
    overruled: set[int] = set()
    for ruling in rulings:
        claim = by_number.get(ruling.number)
        holders = _holders_versions(known, claims)
        if not claim or claim.number in holders or claim.submission.is_paper:
            continue
        if isinstance(ruling, HoldersYes):
            addresses = {by_number[number].submission.sender for number in holders}
            if ruling.address is None or ruling.address in addresses:
                known[claim.number] = Ownership.HOLDER_SAID_YES
        elif _takes_the_call(claim, [by_number[number] for number in holders]):
            overruled.update(number for number in holders if number <= ruling.last_seen)
            known = {claim.number: Ownership.JUDGE_RULED}
        else:
            known[claim.number] = Ownership.JUDGE_RULED

    owned = _holders_versions(known, claims)
    bands = {by_number[number].band for number in owned}
    for claim in claims:
        if claim.number in owned:
            continue
        if claim.submission.is_paper:
            owned[claim.number] = Ownership.PAPER
        elif claim.number in overruled:
            fills_a_gap = claim.band and bands.isdisjoint({claim.band, ""})
            owned[claim.number] = Ownership.OTHER_BAND if fills_a_gap else Ownership.OVERRULED
        elif not known and not claim.is_unasked:
            owned[claim.number] = Ownership.NO_HOLDER_YET
        else:
            owned[claim.number] = _why_a_strangers(claim)
    return owned


def _first_holder(claims: Sequence[Claim]) -> Owned:
    """A change of rules may bring an earlier log to life. It never takes the call from an accepted one."""
    claimants = [
        claim for claim in claims if claim.strength > Strength.MAILED_WRONGLY and not claim.is_unasked
    ]
    if not claimants:
        return {}
    first = min(claimants, key=lambda claim: claim.since)
    known = {first.number: Ownership.PAPER if first.submission.is_paper else Ownership.FIRST_SENDER}
    firsts_versions = _holders_versions(known, claims)
    accepted = [claim.number for claim in claimants if claim.once_holders]
    if accepted and firsts_versions.keys().isdisjoint(accepted):
        known = {}
    for number in accepted:
        if number not in _holders_versions(known, claims):
            known[number] = Ownership.FIRST_SENDER
    return known


def _takes_the_call(claim: Claim, holders: Sequence[Claim]) -> bool:
    """A version with no address, or with one of the holder's, only joins his versions."""
    addresses = {version.submission.sender for version in holders}
    return bool(claim.submission.sender) and claim.submission.sender not in addresses


def _holders_versions(known: Owned, claims: Sequence[Claim]) -> Owned:
    """Those that are known to be his, and all that came from the same addresses or pages."""
    anchors = [claim.submission for claim in claims if claim.number in known]
    addresses = {anchor.sender for anchor in anchors}
    owned: Owned = {}
    recent: list[Claim] = []  # his versions, from the last known one on
    for claim in claims:
        log = claim.submission
        if claim.number in known:
            owned[claim.number] = known[claim.number]
            recent = []
        elif claim.is_unasked or claim.ruled.disowned or log.is_paper:
            continue
        elif log.proof.is_believed and log.sender in addresses:
            owned[claim.number] = Ownership.SAME_ADDRESS
        elif log.proof is Proof.TYPED and _is_from_his_page(claim, recent, anchors):
            owned[claim.number] = Ownership.SAME_PAGE
            addresses.add(log.sender)
        else:
            continue
        if claim.strength > Strength.MAILED_WRONGLY:
            recent.append(claim)
    return owned


def _is_from_his_page(upload: Claim, recent: Sequence[Claim], anchors: Sequence[Submission]) -> bool:
    """Anybody can type an address. So a page may replace only its own uploads, and never a mailed log."""
    new = upload.submission
    if any(anchor.page == new.page and anchor.id > new.id for anchor in anchors):
        return True
    for earlier in recent:
        old = earlier.submission
        corrects = earlier.strength is Strength.FAULTY and old.sender == new.sender
        if old.proof is not Proof.TYPED or not (old.page == new.page or corrects):
            return False
    return bool(recent)


def _why_a_strangers(claim: Claim) -> Ownership:
    if claim.ruled.offered:
        return Ownership.OFFERED
    if claim.ruled.disowned:
        return Ownership.DISPUTED
    by_proof = {
        Proof.AUTOMATIC: Ownership.AUTOMATIC,
        Proof.FORGED: Ownership.FORGED,
        Proof.TYPED: Ownership.UPLOADED,
    }
    return by_proof.get(claim.submission.proof, Ownership.OTHER_ADDRESS)
