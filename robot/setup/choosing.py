"""Which contest is set up, and what its rules start from."""

from datetime import date

from robot.reports.i18n.voice import Text, Voice
from robot.rulebook import load_rules, shipped_rules
from robot.setup.config_file import add_contest
from robot.setup.draft import Draft, example_rules
from robot.setup.forms import Choices

OWN = "own"
KEEP = "keep"
READY = "ready"

_CARRIED_OVER = ("address", "judges", "officials")


def ways(draft: Draft) -> Choices:
    """The contests of the config by their numbers, and the ways to begin a new one."""
    known = [(str(at), Text("setup.change_contest", id=name)) for at, name in enumerate(draft.ids)]
    begun = draft.at == len(draft.ids) and "title" not in draft.unanswered
    return [
        *known,
        *([(KEEP, Text("setup.keep_contest", title=draft.load().title))] if begun else []),
        (OWN, Text("setup.own_contest")),
        (READY, Text("setup.ready_contest")),
    ]


def ready_rules() -> Choices:
    return [(name, load_rules(name).title) for name in (*shipped_rules(), *example_rules())]


def open_contest(draft: Draft, at: int) -> None:
    """A new contest that was begun is dropped."""
    if at != draft.at:
        if draft.at == len(draft.ids):
            del draft.roots()["config"]["contest"][draft.at]
        draft.open_contest(at)


def begin_contest(draft: Draft, parent: str, day: date | None, say: Voice) -> None:
    """It is added to those that the config has, with the address and the judges of the one that was open."""
    if draft.at < len(draft.ids):
        last = draft.values()["contest"]
        add_contest(draft.config, {key: last[key] for key in _CARRIED_OVER if key in last})
        draft.at = len(draft.ids)
    draft.start_rules(parent, say)
    if day:
        draft.contest["date"] = day
    else:
        draft.contest.pop("date", None)
