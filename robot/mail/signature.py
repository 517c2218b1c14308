"""Tells a signature from what a person writes around it. What is not surely a signature is his words."""

import re

from robot.logs.callsigns import LOCATOR, is_call, is_listener, latin

# "Sent from my iPhone", but not "Sent from my son's address".
SENT_FROM_DEVICE = (
    r"(?:отправлено (?:с|из|через)|sent (?:from|with|via)|get)"
    r"(?: (?:my|the|моего|мобильно\w+|приложени\w|почт\w+|смартфона|устройства))*"
    r"(?: (?:i(?:phone|pad|os)|android|samsung|galaxy|huawei|xiaomi|outlook|gmail|yahoo|proton|windows|for"
    r"|mobile|(?:smart)?phone|device|(?:яндекс|yandex|mail)(?:\.\w+)?|почт\w+|телефона|смартфона|для))+\b"
)
_SIGN_OFF = re.compile(
    r"\bс (?:уважением|наилучшими(?: пожеланиями)?)|\b(?:(?:best|kind) )?regards\b|\bsincerely\b|^--$"
    r"|^(?:thanks|cheers|спасибо),$"
    rf"|\b(?:vy )?73(?:!+|[,.](?!\d)| de\b|$|(?= (?-i:[A-ZА-ЯЁ])))|\b{SENT_FROM_DEVICE}",
    re.IGNORECASE,
)
# How the paragraphs begin that virus scanners and firms add.
_FOOTER = re.compile(
    r"no virus(?:es)? found|virus-free|checked by \w+|confidentiality not|disclaimer:"
    r"|(?:this (?:e-?mail|message)|(?:это|данное|настоящее) (?:\w+ )?(?:сообщение|письмо)).{0,80}"
    r"(?:virus|confidential|intended|вирус|конфиденциальн)",
    re.IGNORECASE,
)
_CONTACT = re.compile(
    r"(?:\b(?:e-?mail|почта|web|сайт): ?)?(?:\S{1,64}@\S+|\b(?:https?://|www\.)\S+)"
    r"|(?:\b(?:тел|моб|факс|tel|mob|phone|fax|viber)\w{0,6}[.: ]{0,3}\+?|\+|\b8(?=[ (-]))[\d ()-]{2,20}\d"
    r"|\b(?:ул|г|пр|пер|пос|д|кв|а/я|qth|loc)[.: ] ?(?-i:[A-ZА-ЯЁ\d])[\w-]*(?:,? \d[\d/-]*\b)?",
    re.IGNORECASE,
)
_GIVEN_NAME = re.compile(
    r"""александр|алексей|анатолий|андрей|антон|аркадий|арт[её]м|борис|вадим|валентин|валерий|василий|виктор
    |виталий|влади(?:мир|слав)|вячеслав|геннадий|георгий|григорий|денис|дмитрий|евгений|иван|игорь|илья|кирилл
    |константин|леонид|максим|михаил|никита|николай|олег|павел|п[её]тр|роман|руслан|сем[её]н|сергей|станислав
    |ф[её]дор|эдуард|юрий|анна|елена|ирина|мария|наталья|ольга|светлана|татьяна|саша|юра|володя
    |alex|alexander|andre[wy]|andy|bill|bob|chris|dave|david|dmitry|george|igor|ivan|james|jan|jim|joe|john
    |michael|mike|nick|oleg|paul|pavel|peter|robert|serge[iy]?|steve|tom|victor|vlad|vladimir|yuri""",
    re.IGNORECASE | re.VERBOSE,
)
_SURNAME_OR_INITIAL = re.compile(r"[А-ЯЁ](?:\w+(?:[оеё]в|ин|[сц]кий|ич|енко|[чн]ук|юк))?")
_POST = re.compile(
    r"главный|старший|судья|секретарь|председатель|директор|инженер|судейской|коллегии|соревнований|категории"
    r"|ооо|оао|зао|chief|judge|contest|committee|manager|director|engineer|ltd|inc|de",
    re.IGNORECASE,
)
# A word that has a capital only because a sentence begins with it.
_NO_NAME = re.compile(
    r"\w{2,}(?:ть|те|ю|ся|но|ный|[^r]ed)|кроме|только|без|не|нет|но|если|пока|потом|позже|завтра|ошиб\w+"
    r"|контрол\w+|диплом\w*|протест\w*|связь|связи|строка|зы|ps|qsos?|except|only|without|not?|but|if|later"
    r"|tomorrow|wait|keep|leave|remove|skip|check\w*|line|see|please|maybe|qrp"
    r"|один|single|multi|low|high",
    re.IGNORECASE,
)
_MOST_WORDS_OF_NAME = 6
_LONGEST_TEXT = 20_000  # a longer one says more than a signature anyway


def without_signature(text: str) -> str:
    """Returns the clauses that are no sign-off, name, post, address or footer, one on each line."""
    if len(text) > _LONGEST_TEXT:
        return text
    clauses = []
    signed = in_footer = False
    for line in map(str.strip, text.split("\n")):
        in_footer = bool(line) and (in_footer or bool(_FOOTER.match(line)))
        if in_footer:
            continue
        for at, part in enumerate(_SIGN_OFF.split(line)):
            signed = signed or at > 0
            found = _clauses(_CONTACT.sub("", part))
            if not signed and not any(map(_is_known_name, found)):  # a bare link or address is a message
                found = _clauses(part)
            if signed and all(map(_could_be_name, found)) and not re.search(r"\w\w\. \w", part):
                continue
            is_call_alone = len(found) == 1 and _is_call(found[0])
            named = is_call_alone or any(map(_is_known_name, found))
            clauses += [one for one in found if not (named and (_is_known_name(one) or _is_call(one)))]
            signed = signed or named
    return "\n".join(clauses)


def _clauses(text: str) -> list[str]:
    return [clause.strip() for clause in re.split(r"[.,;!()]", text) if re.search(r"[\w?]", clause)]


def _is_call(word: str) -> bool:
    return is_call(latin(word)) or is_listener(latin(word))


def _is_known_name(clause: str) -> bool:
    """Whether it is a name even with no sign-off before it. Any surname may follow a given name."""
    words = [word for word in clause.split() if not _is_call(word)]
    if not words or not (_GIVEN_NAME.fullmatch(words[0]) or _SURNAME_OR_INITIAL.fullmatch(words[0])):
        return False
    return _could_be_name(clause)


def _could_be_name(clause: str) -> bool:
    """Whether it has only such words as a person, his post, his firm or his town is named with."""
    words = re.findall(r"[\w/?-]*[\w?]", clause)
    has_post = any(map(_POST.fullmatch, words))
    return len(words) <= _MOST_WORDS_OF_NAME and all(
        _is_call(word)
        or LOCATOR.fullmatch(word)
        or _GIVEN_NAME.fullmatch(word)
        or _POST.fullmatch(word)
        or (has_post and word in ("1", "2", "3"))
        or (word.istitle() and "?" not in word and not _NO_NAME.fullmatch(word))
        for word in words
    )
