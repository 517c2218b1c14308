"""Turns a mail's HTML into plain text."""

import re
from html import unescape

_UNSEEN = re.compile(r"(?is)<(style|script|title)\b[^<>]*>[^<]*")
_LINE_END = re.compile(r"(?i)<br\b[^<>]*>|</(?:p|div|tr|pre|h[1-6]|li|title)>")
_WORD_END = re.compile(r"(?i)</t[dh]>|</a>")
_ROW_EDGE = re.compile(r"(?i)(</?tr\b[^<>]*>)")
_CELL_END = re.compile(r"(?i)</t[dh]>")
_FEWEST_CELLS = 2  # a lone cell is a frame round the text
_MOST_LINES_IN_CELL = 2
_BLOCKQUOTE = re.compile(r"(?i)<(/?)blockquote\b[^<>]*>")
_TAG = re.compile(r"<[^<>]*>")
# Eight digits are beyond Unicode already, and thousands are more than `int` takes.
_MOST_DIGITS = 8
_OVERLONG_ENTITY = re.compile(r"&#([0-9]{9,})")


def text_of_html(html: str) -> str:
    """Returns the words line by line. Quoted lines begin with `>`, as they do in a plain mail."""
    html = _LINE_END.sub("\n", _with_rows_whole(_UNSEEN.sub("", html)))
    # Splitting gives text and tags by turns. Of a tag it keeps the slash, if that is a closing one.
    opening, *rest = _BLOCKQUOTE.split(html)
    pieces = [_without_markup(opening)]
    depth = 0
    for closes, following in zip(rest[::2], rest[1::2], strict=True):
        depth = max(0, depth - 1) if closes else depth + 1
        text = _without_markup(following)
        pieces.append("> " + text.replace("\n", "\n> ") if depth else text)
    return "\n".join(pieces)


def _with_rows_whole(html: str) -> str:
    """Word puts a paragraph into each cell. A table's row is still one line, with tabs between its cells."""
    return "".join(map(_as_one_line, _ROW_EDGE.split(html)))


def _as_one_line(row: str) -> str:
    *cells, rest = _CELL_END.split(row)
    if len(cells) < _FEWEST_CELLS or any(
        len(_LINE_END.findall(cell)) > _MOST_LINES_IN_CELL for cell in cells
    ):
        return row
    return "\t".join(" ".join(_LINE_END.sub(" ", cell).split()) for cell in cells) + rest.strip()


def _without_markup(html: str) -> str:
    text = _TAG.sub("", _WORD_END.sub(" ", html))
    return unescape(_OVERLONG_ENTITY.sub(_shortened_entity, text))


def _shortened_entity(entity: re.Match[str]) -> str:
    return "&#0" + entity[1].lstrip("0")[:_MOST_DIGITS]
