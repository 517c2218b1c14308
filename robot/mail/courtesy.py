"""Tells a real remark beside a log from words that only go with it."""

import re

from robot.logs.callsigns import find_calls, home_call
from robot.mail.prose import all_said, has_postscript, without_thanks

# What people write when they only say "here is my log". A word that is not here makes a remark.
# A word that can also carry a request, such as "QSO" or a number, is here only in its harmless phrases.
_WITH_A_LOG = re.compile(
    r"""\b(?:
        (?:до|за)(?:\ \w+)?\ связи | for(?:\ (?:the|all|nice))*\ qsos? | (?:fer|tnx|tks)\ qsos?
        | see\ (?:you|attach\w*)
        | (?:next|this)\ (?:year|time) | (?<!\bв\ )(?<!\bin\ )(?<!\bto\ )(?:cw|ssb)
        | (?<=20\d\d\ )г(?:ода?)? | 20[12]\d | 72 | 88
        | отч[её]т\w* | лог\w? | файл\w* | мо[йию] | сво[йию] | наш\w? | во? | на | к | по | об? | с | для
        | до | из | от | вложени\w+ | приложени\w+ | прила\w+ | прилож\w+ | прикреп\w+ | высыла\w+
        | отправля\w+ | направля\w+ | посыла\w+ | прим(?:ите|ай) | принять | прошу | вот | пожалуйста
        | письм\w+ | участи\w+ | участник\w* | соревновани\w+ | чемпионат\w* | кубо?к\w? | контест\w*
        | тест\w* | организатор\w* | судь\w+ | встреч\w* | новых | эфире | удачи | успехов | всего | доброго
        | хорошего | здоровья | привет\w* | интересн\w+ | отличн\w+ | хорош\w+
        | logs? | file | my | our | here | is | are | in | to | of | from | and | all | attach\w* | enclosed
        | please | find | cabrillo | entry | submission | nice | great | good | luck | fun
        | gl | gb | cul? | cuagn | fer | fb | vy | best | wishes
    )\b""",
    re.IGNORECASE | re.VERBOSE,
)
_WORD = re.compile(r"[^\W_]+")
_STEM = 6  # letters; the rest of a word may be its ending


def is_real_remark(words: str, call: str = "") -> bool:
    """In doubt it is one, even below the signature. So is the mention of any station but `call`."""
    said = all_said(words)
    names_another = call and any(home_call(other) != home_call(call) for other in find_calls(said))
    if "?" in said or has_postscript(words) or names_another:
        return True
    return bool(_WORD.search(without_thanks(_WITH_A_LOG.sub("", said))))


def subject_is_remark(subject: str, known: str) -> bool:
    """Whether a subject says more than the `known` text does, such as the contest's title."""
    stems = {word.lower()[:_STEM] for word in _WORD.findall(known)}
    return is_real_remark(
        _WORD.sub(lambda word: "" if word[0].lower()[:_STEM] in stems else word[0], subject)
    )
