"""argparse in Russian and English."""

import argparse
import os
import re
from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from robot.reports.i18n.languages import LANGUAGES, load_phrases
from robot.reports.i18n.voice import Voice


class WrongValue(ValueError):
    """Raised with the key of a phrase by a function that reads an argument."""


class _Parser(ArgumentParser):
    """Its epilog is made only when help is asked for."""

    make_epilog: Callable[[], str] | None = None

    def format_help(self) -> str:
        if self.make_epilog:
            self.epilog = self.make_epilog()
        return super().format_help()


class Command:
    """A command or a group of them, as it is being declared.

    Its help is in templates/languages/*/setup.toml, under its name: "mail list", "mail list --last".
    """

    def __init__(self, parser: ArgumentParser, say: Voice, name: str = "") -> None:
        self.parser, self.say, self._name = parser, say, name
        self._commands: argparse._SubParsersAction[_Parser] | None = None

    def command(self, word: str, function: str = "", epilog: Callable[[], str] | None = None) -> "Command":
        """`function` is in this package, and gets the arguments by name. A group of commands has none."""
        if self._commands is None:
            self._commands = self.parser.add_subparsers(
                title=self.say.phrase("usage.commands"),
                metavar=self._metavar("COMMAND"),
                required=True,
                parser_class=_Parser,
            )
        name = f"{self._name} {word}".strip()
        summary = self.say.phrase(f"help.{name}")
        parser = self._commands.add_parser(
            word,
            help=summary,
            description=summary,
            formatter_class=RawDescriptionHelpFormatter,
        )
        parser.make_epilog = epilog
        parser.set_defaults(command=function)
        return Command(parser, self.say, name)

    def argument(self, flag: str, metavar: str = "", **options: Any) -> None:
        """With no phrase of this command's own, the help is the one for the flag alone."""
        own = f"help.{self._name} {flag}"
        if metavar:
            names = tuple(map(self._metavar, metavar.split()))
            options["metavar"] = names if len(names) > 1 else names[0]
        if "type" in options:
            options["type"] = self._explaining(options["type"])
        key = own if own in load_phrases("en") else f"help.{flag}"
        self.parser.add_argument(flag, help=self.say.phrase(key).replace("%", "%%"), **options)

    def _metavar(self, name: str) -> str:
        key = f"metavar.{name}"
        return self.say.phrase(key) if key in load_phrases("en") else name

    def _explaining(self, read: Callable[[str], object]) -> Callable[[str], object]:
        def explained(text: str) -> object:
            try:
                return read(text)
            except WrongValue as failure:
                raise ArgumentTypeError(self.say.phrase(str(failure))) from None

        return explained


def parse(words: list[str], make_parser: Callable[[str], ArgumentParser]) -> tuple[dict[str, Any], str]:
    """Gives the arguments and the language. The parser is made in that, so --lang is taken out first."""
    usual = "ru" if os.environ.get("LOGROBOT_LANG") == "ru" else "en"
    with _argparse_in(usual):
        first = ArgumentParser("logrobot", add_help=False, allow_abbrev=False)
        first.add_argument("--lang", choices=LANGUAGES, default=usual)
        found, rest = first.parse_known_args(words)
    with _argparse_in(found.lang):
        return vars(make_parser(found.lang).parse_args(rest or ["--help"])), found.lang


@contextmanager
def _argparse_in(language: str) -> Iterator[None]:
    """Python ships no translation of argparse, and its only hook for one is the gettext that it imported."""
    english, say = Voice("en"), Voice(language)
    known = {
        english.phrase(key): say.phrase(key) for key in load_phrases("en") if key.startswith("argparse.")
    }

    def translate(message: str | None) -> str | None:
        return message and re.sub(r"\S.*\S", lambda text: known.get(text[0], text[0]), message)

    def translate_plural(singular: str, plural: str, count: int) -> str | None:
        return translate(singular if count == 1 else plural)

    module = vars(argparse)
    before = {name: module[name] for name in ("_", "ngettext")}
    module.update(_=translate, ngettext=translate_plural)
    try:
        yield
    finally:
        module.update(before)
