"""Says what to write in place of a TOML syntax error. It quotes no value, which may be secret."""

import re
import tomllib
from typing import NamedTuple

from robot.errors import Message, message

WINDOWS_PATH = message(
    "In double quotes a backslash has a special meaning. "
    "Write a Windows path in single quotes, 'C:\\logs\\data', or with forward slashes, \"C:/logs/data\""
)
_TEXT_OR_COMMENT = re.compile(
    r"""(?s:\"\"\".*?\"\"\"|'''.*?''')|"(?!"")(?:\\.|[^"\\\n])*"|(?<!')'(?!'')[^'\n]*'|#.*"""
)
_TEXT = "\0"  # stands for a text in quotes
_KEY = re.compile(r"\s*([a-z][a-z_.]*)\s*=\s*[^\s=]")
_HEADING = re.compile(r"\s*\[+\s*([\w.-]*)")
_PLAIN_VALUE = re.compile(r"true|false|[+-]?(?:0|[1-9][\d_]*)(?:\.\d+)?|\d{4}-\d\d-\d\d|\d\d:\d\d:\d\d")
_CLOSING = {"[": "]", "{": "}"}


class Slip(NamedTuple):
    line: int
    key: str  # empty if the line has none
    advice: Message


def find_slip(lines: list[str], cause: str) -> Slip:
    """`cause` is the parser's complaint. It often names a later line than the one to mend."""
    place = re.search(r"\(at line (\d+), column \d+\)", cause)
    last = int(place[1]) if place else len(lines)
    first = next(number for number in range(last, 0, -1) if _is_sound(lines[: number - 1]))
    if not place and re.search("(?<!')'(?!')", _TEXT_OR_COMMENT.sub("", lines[first - 1])):
        last = first  # the parser has sought the closing quote to the end of the file
    setting = "\n".join(lines[first - 1 : last])
    key = _KEY.match(setting)
    shape = _TEXT_OR_COMMENT.sub(lambda found: "" if found[0][0] == "#" else _TEXT, setting)
    if re.search("'''|\"\"\"", shape):
        number, advice = first, message("This text is never closed. End it with the same three quotes")
    elif "Unescaped" in cause or "hex value" in cause or "Unicode scalar" in cause:
        number, advice = last, WINDOWS_PATH
    elif heading := _HEADING.match(setting):
        number, advice = first, _about_heading(heading[1], shape.strip(), cause)
    elif re.match("Cannot (overwrite|mutate|redefine)|Duplicate", cause):
        number, advice = first, message("This key is written twice in one table. Keep only one")
    elif last > first and (bracket := _unclosed(shape)) and (not place or _begins_anew(lines[last - 1])):
        number, advice = first, _close(bracket)
    else:
        number, advice = last, _about_quotes(lines[last - 1], shape) or _about_values(shape)
    return Slip(number, key[1] if key else "", advice)


def _is_sound(lines: list[str]) -> bool:
    try:
        tomllib.loads("\n".join(lines))
    except tomllib.TOMLDecodeError:
        return False
    return True


def _begins_anew(line: str) -> bool:
    return bool(re.match(r"\s*(?:[\w.-]+\s*=|\[+[a-z][\w.-]*\])", line))


def _unclosed(shape: str) -> str:
    """The innermost bracket that is still to be written, if any."""
    due: list[str] = []
    for char in shape:
        if char in _CLOSING:
            due.append(_CLOSING[char])
        elif due and char in _CLOSING.values():
            if char != due[-1]:
                break
            due.pop()
    return due[-1] if due else ""


def _close(bracket: str) -> Message:
    if bracket == "}":
        return message("A closing brace is missing. Write } at the end of the table, on the same line")
    return message("A closing bracket is missing. Write ] at the end of the list")


def _about_heading(name: str, shape: str, cause: str) -> Message:
    if cause.startswith("Cannot"):
        return message(
            "The table [{name}] is written twice. Move these keys under the first one, and delete this line. "
            "A table that may repeat has double brackets each time",
            name=name,
        )
    whole = f"[[{name}]]" if "[[" in shape or "]]" in shape else f"[{name}]"
    return message(
        "Write the heading as {heading}, with all its brackets, on a line of its own", heading=whole
    )


def _about_quotes(line: str, shape: str) -> Message | None:
    if re.search("[“”„«»‘’]", shape) and not re.search(f"{_TEXT}.*{_TEXT}", shape):
        return message('Use plain quotes, "like these"')
    may_be_inner = line.count('"') % 2 == 0 or "," not in line
    if may_be_inner and re.search(f'{_TEXT}(?:{_TEXT}|\\w[^{_TEXT}=,\n]*(?:{_TEXT}|"))', shape):
        return message(
            "There are quotes inside quotes. Put single quotes around the text: 'The \"Neman\" Cup'"
        )
    if re.search("[\"']", shape):
        if re.search("[“”„‘’]", line):
            return message('Use plain quotes, "like these"')
        if "\\" in line:
            return WINDOWS_PATH
        return message('A quote is missing. Write one at each end of the text, on the same line: "like this"')
    return None


def _about_values(shape: str) -> Message:
    """Looks at what stands outside the quotes."""
    _, equals, value = shape.partition("=")
    if "\\" in value:
        return WINDOWS_PATH
    if re.search(r"\d{1,2}[./]\d{1,2}[./]\d{4}", value) or re.fullmatch(
        r"\s*\d{4}[./-]\d+[./-]\d+\s*", value
    ):
        return message("Write a date as year-month-day: 2027-10-03")
    if re.search(r"=\s*[+-]?\d+,\d+\s*(?:[,}]|$)", shape):
        return message("Write a fraction with a point, not a comma: 0.5. A list needs brackets: [1, 2]")
    if re.search(r"(?<![\d:])\d{1,2}:\d\d(?![\d:])", value):
        return message('Write a time in quotes: "07:00"')
    if re.search(f"[{_TEXT}\\]}}]\\s+[{_TEXT}\\w{{[]|\\d\\s+(?:\\d|\\w+\\s*=)", value) and re.match(
        r"\s*[\[{]", value
    ):
        return message('A comma is missing. Write one between the values: ["CW", "PH"]')
    words = [word.strip() for word in re.split(f"[\\[\\]{{}},\n]|[\\w.{_TEXT}-]+\\s*=", value)]
    if bare := [word for word in words if word and _TEXT not in word and not _PLAIN_VALUE.fullmatch(word)]:
        if bare[0].lower() in ("true", "false", "yes", "no", "да", "нет"):
            return message("Write true or false, in small letters")
        if bare[0].isdecimal():
            return message("Write a number with no zero in front, or put it in quotes")
        return message('Write text in quotes: "like this". A number has only digits and a point')
    if bracket := _unclosed(value):
        return _close(bracket)
    if equals and re.match(r"[^\[{]*,", value):
        return message('Write a list in square brackets: ["CW", "PH"]')
    if re.search(r",\s*}", value):
        return message("Delete the comma before the closing brace")
    if equals and re.search(r"(?![\x00-\x7f])\w[\w\s]*=", shape):
        return message('Put a key with letters other than Latin in quotes: "like this" = 1')
    return message('A setting is written as key = "text", key = 12, key = 0.5 or key = true')
