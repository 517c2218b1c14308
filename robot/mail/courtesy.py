"""Tells a real remark beside a log from words that only go with it."""

import re

from robot.mail.prose import gist, only_courtesy

# What people write when they only say "here is my log". A word that is not here makes a remark.
_WITH_A_LOG = re.compile(
    r"""\b(?:
        отч[её]т\w* | лог\w? | файл\w* | мо[йию] | сво[йию] | наш\w? | во? | на | к | по | об? | с | для | до
        | из | от | вложени\w+ | приложени\w+ | прила\w+ | прилож\w+ | прикреп\w+ | высыла\w+ | отправля\w+
        | направля\w+ | посыла\w+ | прим(?:ите|ай) | принять | прошу | вот | пожалуйста | письм\w+
        | участи\w+ | участник\w* | соревновани\w+ | чемпионат\w* | кубо?к\w? | контест\w* | тест\w*
        | организатор\w* | судь\w+ | связи | встреч\w* | новых | эфире | удачи | успехов | всего | доброго
        | хорошего | здоровья | привет\w* | интересн\w+ | отличн\w+ | хорош\w+
        | logs? | file | my | our | here | is | are | in | to | of | and | all | attach\w* | enclosed | please
        | find | see | cabrillo | entry | next | year | time | nice | great | good | luck | fun | qsos?
        | gl | gb | cul? | cuagn | fer | fb | vy | best | wishes | cw | ssb | \d+
    )\b""",
    re.IGNORECASE | re.VERBOSE,
)
_AFTER_SIGN_OFF = re.compile(r"\?|\bP\.? ?S\b|\bЗ\.? ?Ы\b", re.IGNORECASE)


def is_real_remark(words: str) -> bool:
    """In doubt it is one. A question or a postscript counts even below the signature."""
    return bool(_AFTER_SIGN_OFF.search(words)) or not only_courtesy(_WITH_A_LOG.sub("", gist(words)))
