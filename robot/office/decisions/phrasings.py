"""Turns the words that a judge really writes into a command's own: "снять с зачёта X" into "disqualify X".

Each language lists, under [phrasing], the other ways to say a command, and the words that may be left out.
"""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from robot.logs.callsigns import find_calls
from robot.office.contest import Contest
from robot.office.decisions.catalogue import judges_commands
from robot.office.decisions.command import CALL, RECEIPT
from robot.reports.i18n.languages import LANGUAGES, load_phrases
from robot.reports.i18n.voice import Voice

_NUMBERED = re.compile(r"(?:№|#|no\.?|nr\.?|n)([0-9]+)[.,]?", re.IGNORECASE)
_LIKE_ENOUGH = 0.8


def plain(word: str) -> str:
    return word.lower().replace("ё", "е").strip(":,.!")


def meanings(contest: Contest, group: str, names: Iterable[str]) -> dict[str, str]:
    """How any language says the phrase <group>.<name> -> that name."""
    return {plain(say.phrase(f"{group}.{name}")): name for name in names for say in _voices(contest)}


def _voices(contest: Contest) -> list[Voice]:
    return [*map(Voice, LANGUAGES), *contest.renderer.voices]


class Vocabulary:
    """The words of all shipped and configured languages."""

    def __init__(self, contest: Contest) -> None:
        commands = judges_commands()
        keywords = [word for command in commands.values() for word in command.keywords]
        self._voices = _voices(contest)
        self._commands = self._phrasings(contest, [*commands, "help"])
        self._keywords = self._phrasings(contest, keywords)
        self._openers = meanings(contest, "command", ["judge"])
        self._politeness = self._listed("politeness")
        self._fillers = self._listed("fillers")
        self._log_words = self._listed("log_words")
        self._conjunctions = self._listed("conjunctions")
        self._references = self._listed("references")
        self._undoing = self._listed("undoing")
        self._changing = {tuple(words.split()): words for words in self._listed("changing")}
        hints = {tuple(words.split()): name for name in commands for words in self._listed(f"hint_{name}")}
        self._effects = {words: name for name in commands for words in self._listed(f"effect_{name}")}
        self._idle = self._politeness | self._fillers | self._conjunctions
        self._sayings = {
            tuple(_without(self._idle, words)): name for words, name in (self._commands | hints).items()
        }
        self._order_words = {
            *(words[0] for words in self._commands if len(words) == 1),
            *self._undoing,
            *self._listed("no_names"),
        }

    def _listed(self, key: str) -> set[str]:
        if f"phrasing.{key}" not in load_phrases("en"):
            return set()
        return {
            plain(words.strip()) for say in self._voices for words in say.phrase(f"phrasing.{key}").split("|")
        }

    def _phrasings(self, contest: Contest, names: list[str]) -> dict[tuple[str, ...], str]:
        """The longest first, so that "снять с зачёта" is not read as "снять"."""
        found = {tuple(words.split()): name for name in names for words in self._listed(name)}
        found |= {(word,): name for word, name in meanings(contest, "command", names).items()}
        return dict(sorted(found.items(), key=lambda item: -len(item[0])))

    def opens_commands(self, word: str) -> bool:
        """Whether it is the word with which a subject says that the mail holds commands."""
        return plain(word) in self._openers

    def is_conjunction(self, word: str) -> bool:
        return plain(word) in self._conjunctions

    def is_reference(self, word: str) -> bool:
        """Whether a number after it is that of a clause or a line."""
        return plain(word) in self._references

    def is_order_word(self, word: str) -> bool:
        """Whether it tells what to do, and so is no part of a name or another value."""
        return plain(word) in self._order_words

    def targets_apart(self, written: list[str]) -> tuple[list[str], list[str]]:
        """The calls and numbers, and the other words."""
        targets, others = [], []
        for word in written:
            numbered = _NUMBERED.fullmatch(word)
            target = numbered[1] if numbered else word.strip(",.!")
            if target.isdecimal() or find_calls(target):
                targets.append(target)
            else:
                others.append(plain(word))
        return targets, others

    def command_said_by(self, words: list[str]) -> str:
        """The command that says all that these words say. Empty if there is none."""
        said = tuple(_without(self._idle, words))
        if said in self._sayings:
            return self._sayings[said]
        name = self._sayings.get(tuple(_without(self._log_words, said)), "")
        return name if _names_log(name) else ""

    def undone_by(self, words: list[str]) -> str:
        """The command whose effect these words ask to take back. Empty if they do not."""
        said = _without(self._idle | self._log_words, words)
        rest = _without(self._undoing, said)
        return self._effects.get(" ".join(rest), "") if rest != said else ""

    def in_english(self, written: list[str]) -> list[str]:
        """The command's name, and then its arguments. An unknown first word is left as it is."""
        words = list(written)
        while len(words) > 1 and plain(words[0]) in self._politeness:
            del words[0]
        name, rest = _starts_with(self._commands, words)
        if not name:
            first, *rest = written or [""]
            return [first.lower(), *rest]
        command = judges_commands().get(name)
        if command and command.keywords:
            return [name, *self._with_keywords(rest)]
        # "Undo log 12" must not be read as "undo 12", which names a decision.
        skipped = self._fillers | self._log_words if _names_log(name) else self._fillers
        while rest and plain(rest[0]) in skipped:
            del rest[0]
        if rest:
            number = _NUMBERED.fullmatch(rest[0])
            rest[0] = number[1] if number else rest[0]
        if len(rest) == 1:
            rest[0] = rest[0].rstrip(".,!")
        if command and len(command.arguments) > 1 and not command.lists_calls:
            rest = self._without_changing(rest)
        return [name, *rest]

    def _without_changing(self, words: list[str]) -> list[str]:
        """Leaves out "исправить на" between whom it is about and the new value."""
        value_at = 2 if "".join(words[1:2]).isdecimal() else 1  # after an operator's or a line's number
        _, value = _starts_with(self._changing, words[value_at:])
        return [*words[:value_at], *value] if value else words

    def _with_keywords(self, words: list[str]) -> list[str]:
        found = []
        while words:
            keyword, rest = _starts_with(self._keywords, words)
            if keyword or plain(words[0]) not in self._fillers:
                found.append(keyword or words[0])
            words = rest if keyword else words[1:]
        return found

    def likely_command(self, word: str) -> str:
        """The command that a misspelt word most likely stands for. Empty if none is near."""
        # Another first letter is more often another word, as "undisqualify" is, than a slip.
        single = {
            words[0]: name
            for words, name in self._commands.items()
            if len(words) == 1 and words[0][:1] == plain(word)[:1]
        }
        close = get_close_matches(plain(word), single, 1, _LIKE_ENOUGH)
        return single[close[0]] if close else ""


def _names_log(name: str) -> bool:
    command = judges_commands().get(name)
    return bool(command and command.arguments[:1] in ((RECEIPT,), (CALL,)))


def _without(idle: set[str], words: Iterable[str]) -> list[str]:
    return [word for word in words if word not in idle]


def _starts_with(phrasings: dict[tuple[str, ...], str], words: list[str]) -> tuple[str, list[str]]:
    """The name that some words begin with, and the words after it. The name is empty if there is none."""
    opening = tuple(map(plain, words[:6]))
    for phrasing, name in phrasings.items():
        if opening[: len(phrasing)] == phrasing:
            return name, words[len(phrasing) :]
    return "", words
