"""Checks the words that a command would record as people's names."""

from collections.abc import Iterator

from robot.logs.callsigns import find_calls
from robot.office.decisions.command import CommandRefused
from robot.office.decisions.request import Proposal, Request
from robot.reports.i18n.voice import Text


def require_name(request: Request, name: str) -> None:
    """In "инспектор EW1AA не было" the last words are no name. A capital marks one, such as Mr Pick."""
    words = name.split()
    for word in words:
        if request.proposal.vocabulary.is_order_word(word) and (len(words) == 1 or not word.istitle()):
            raise CommandRefused("no_name", words=name[:80])


def name_cautions(proposal: Proposal, name: str) -> Iterator[Text]:
    if name.islower():
        yield Text("preview.words_as_name", words=name[:80])
    for call in find_calls(name):
        if proposal.before().history(call):
            yield Text("preview.entrant_as_name", call=call)
