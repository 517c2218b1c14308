"""Turns the words that a judge really writes into a command's own: "снять с зачёта X" into "disqualify X".

Each language lists, under [phrasing], the other ways to say a command, and the words that may be left out.
"""

import re
from collections.abc import Iterable
from difflib import get_close_matches

from robot.office.contest import Contest
from robot.office.decisions.catalogue import judges_commands
from robot.office.decisions.command import CALL, RECEIPT
from robot.reports.i18n.languages import LANGUAGES, load_phrases
from robot.reports.i18n.voice import Voice

_NUMBERED = re.compile(r"(?:№|#|no\.?|nr\.?|n)([0-9]+)[.,]?", re.IGNORECASE)
_LIKE_ENOUGH = 0.7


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
        names_log = bool(command and command.arguments[:1] in ((RECEIPT,), (CALL,)))
        skipped = self._fillers | self._log_words if names_log else self._fillers
        while rest and plain(rest[0]) in skipped:
            del rest[0]
        if rest:
            number = _NUMBERED.fullmatch(rest[0])
            rest[0] = number[1] if number else rest[0]
        if len(rest) == 1:
            rest[0] = rest[0].rstrip(".,!")
        return [name, *rest]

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
        single = {words[0]: name for words, name in self._commands.items() if len(words) == 1}
        close = get_close_matches(plain(word), single, 1, _LIKE_ENOUGH)
        return single[close[0]] if close else ""


def _starts_with(phrasings: dict[tuple[str, ...], str], words: list[str]) -> tuple[str, list[str]]:
    """The name that some words begin with, and the words after it. The name is empty if there is none."""
    opening = tuple(map(plain, words[:6]))
    for phrasing, name in phrasings.items():
        if opening[: len(phrasing)] == phrasing:
            return name, words[len(phrasing) :]
    return "", words
