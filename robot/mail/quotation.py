"""What a person added to our letters. We know what we sent, so it is subtracted, wherever it stands."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from robot.mail.contents import Contents
from robot.mail.prose import hesitates

_RUN = 4  # so many words in a row, as we wrote them, are ours; "NO" alone is not
_LONGEST_FRAME = 300
_SUBJECT_REPEATS = 2
_WORD = re.compile(r"\w+|[?\u2600-\u27bf\U0001f300-\U0001faff]|^[-+]$")
_MARKS = re.compile(r"(?:[ \t]*+[^\W\d]{0,3}>)++")  # The Bat! puts the author's initials before the mark
_LINK = re.compile(r"<(?:mailto|https?):[^<>]{0,2000}>|\[(?:mailto|https?):[^\[\]]{0,2000}\]")
_PREFIX = re.compile(r"(?i)(?:\W*+(?:re|ответ|отв|ha|на|aw|sv)(?:\[\d+\])?:)*+")
# The lines with which mail programs introduce a quotation.
_FRAME = re.compile(
    r"(?i)(?=.*\d).*(?:wrote|пишет|писал\(а\)|@\S+|вы писали .*):$|\S+@\S+ ?(?:wrote|пишет):$|wrote:$"
    r"|(?:On \w{3},|\w\w, \d).*\d{4}.*\d:\d\d.*"
    r"|[-_]{3,} ?(?:original message|исходное сообщение)? ?[-_]*$"
    r"|\*?(?:from|to|от|от кого|кому):.*@.*|\*?(?:sent|date|отправлено|дата):.*\d.*|\*?(?:subject|тема):\*?$"
    r"|\d\d\.\d\d\.\d{4}, \d\d?:\d\d,.*@.*"
)

Run = tuple[str, ...]


class Sent(NamedTuple):
    """A letter of ours."""

    subject: str
    contents: Contents


class Added(NamedTuple):
    """What a mail says beyond our own letters."""

    words: str  # his own, as far as can be told
    elsewhere: str  # text of unknown origin: quoted from others, in the subject, or in a second rendering
    nothing: bool  # all of the mail is accounted for


class _Line(NamedTuple):
    text: str  # without links and quotation marks
    marked: bool  # whether it had a quotation mark


class _Remainder(NamedTuple):
    """The lines of a text that are left when our own words are taken out."""

    unmarked: list[str]
    marked: list[str]


def bare_subject(subject: str) -> str:
    """Returns the subject without any "Re:" before it."""
    return " ".join(_PREFIX.sub("", subject, 1).split())


def added_to(ours: list[Sent], subject: str, contents: Contents) -> Added:
    """Finds what a mail says beyond `ours`, the letters that it may quote."""
    runs = _our_runs(ours)
    signs = _our_signs(ours)
    in_text = _subtract(contents.text, runs.copy(), signs)
    in_html = _subtract(contents.html, runs, signs)
    words = re.sub(r"\n\n+", "\n\n", "\n".join(in_text.unmarked)).strip()
    seen = set(_all_words(words))
    only_in_html = [
        line for line in in_html.unmarked + in_html.marked if not seen.issuperset(_all_words(line))
    ]
    elsewhere = "\n".join([*in_text.marked, *only_in_html, _added_to_subject(ours, subject)]).strip()
    only_text = not (contents.files or contents.trimmings or contents.over_limit)
    return Added(
        words, elsewhere, nothing=bool(ours) and only_text and not _all_words(f"{words}\n{elsewhere}")
    )


def _our_runs(ours: list[Sent]) -> Counter[Run]:
    """Counts how often each run of words may stand in a quotation of our letters."""
    runs: Counter[Run] = Counter()
    for letter in ours:
        as_text = Counter(_runs(_all_words(letter.contents.text)))
        as_html = Counter(_runs(_all_words(letter.contents.html)))
        runs += as_text | as_html
        # A mail program may repeat the subject above its quotation, in either language and more than once.
        subject_lines = _all_words(f"subject {letter.subject}") + _all_words(f"тема {letter.subject}")
        for run in _runs(subject_lines):
            runs[run] += _SUBJECT_REPEATS
    return runs


def _our_signs(ours: list[Sent]) -> set[str]:
    """Returns the rules, bullets and dashes of our letters, but not the two hyphens of a signature."""
    tokens = {token for letter in ours for token in letter.contents.text.split()}
    return {token for token in tokens if not _WORD.search(token)} - {"--"}


def _added_to_subject(ours: list[Sent], subject: str) -> str:
    if not ours:
        return ""
    known = {word for letter in ours for word in _all_words(letter.subject)}
    return " ".join(word for word in _all_words(bare_subject(subject)) if word not in known)


def _lines(text: str) -> list[_Line]:
    lines = text.split("\n")
    marks = [_MARKS.match(line) for line in lines]
    bare = "\n".join(line[mark.end() :] if mark else line for line, mark in zip(lines, marks, strict=True))
    # A link may be wrapped. Its line breaks stay, so that each line keeps its mark.
    bare = _LINK.sub(lambda link: "\n" * link[0].count("\n"), bare)
    return [
        _Line(" ".join(line.split()), bool(mark)) for line, mark in zip(bare.split("\n"), marks, strict=True)
    ]


def _all_words(text: str) -> list[str]:
    return [word.lower() for line in _lines(text) for word in _WORD.findall(line.text)]


def _runs(words: list[str]) -> Iterator[Run]:
    """Yields every `_RUN` words in a row."""
    return zip(*(words[at:] for at in range(_RUN)), strict=False)


def _subtract(text: str, ours: Counter[Run], signs: set[str]) -> _Remainder:
    """Takes our words out of a text, with the lines that introduce a quotation. It uses `ours` up."""
    lines = _lines(text)
    words_by_line = [list(_WORD.finditer(line.text)) if ours else [] for line in lines]
    is_ours = _flag_ours([word[0].lower() for words in words_by_line for word in words], ours)
    remainder = _Remainder([], [])
    start = 0
    for line, words in zip(lines, words_by_line, strict=True):
        his_words = [word for at, word in enumerate(words, start) if not is_ours[at]]
        start += len(words)
        rest = line.text
        if len(his_words) < len(words) or signs.issuperset(rest.split()):
            rest = _span(rest, his_words)
        _keep(remainder, line, rest)
    return remainder


def _flag_ours(words: list[str], ours: Counter[Run]) -> bytearray:
    """Returns for each word whether it lies in one of our runs. Each run of ours is used up once."""
    is_ours = bytearray(len(words))
    for at, run in enumerate(_runs(words)):
        if ours.get(run):
            ours[run] -= 1
            is_ours[at : at + _RUN] = b"\1" * _RUN
    return is_ours


def _span(line: str, words: list[re.Match[str]]) -> str:
    """Returns the line from the first of these words to the last."""
    return line[words[0].start() : words[-1].end()] if words else ""


def _keep(remainder: _Remainder, line: _Line, rest: str) -> None:
    """Adds what is left of a line, unless that is an empty quotation or the line introduces one."""
    if line.marked and not rest:
        return
    # The date in a frame may be one that our letter has too, so the whole line is tried as well.
    if _is_frame(line.text) or _is_frame(rest):
        return
    kept = remainder.marked if line.marked else remainder.unmarked
    kept.append(rest)


def _is_frame(line: str) -> bool:
    """Whether a mail program wrote the line to introduce a quotation."""
    return (
        len(line) < _LONGEST_FRAME
        and bool(_FRAME.match(line))
        and not hesitates(re.sub(r"\S+@\S+", "", line))
    )
