"""Keeps a letter short enough to be read, and to be shown whole by a mail program."""

from typing import NamedTuple

from robot.logs.archives import File
from robot.reports.documents.blocks import Block, Document, Para
from robot.reports.i18n.voice import Text
from robot.reports.output.rendering import Renderer

MOST_HTML_BYTES = 90_000  # Gmail cuts a mail off at about 102 kB


class Written(NamedTuple):
    text: str
    html: str
    files: list[File]


def text_file(name: str, text: str) -> File:
    """As Notepad likes it."""
    return File(name, text.replace("\n", "\r\n").encode("utf-8-sig"))


def written_out(renderer: Renderer, document: Document) -> Written:
    """A letter that is too long keeps its beginning, and has all of itself attached."""
    text, html = renderer.text(document), renderer.html(document)
    if len(html.encode()) <= MOST_HTML_BYTES:
        return Written(text, html, [])
    whole = text_file("letter.txt", text)
    kept = len(document.blocks)
    while len(html.encode()) > MOST_HTML_BYTES and kept:
        kept = min(kept - 1, kept * MOST_HTML_BYTES // len(html.encode()))
        beginning = Document(
            document.subject, [*document.blocks[:kept], Para(Text("notice.rest_attached"), "wait")]
        )
        text, html = renderer.text(beginning), renderer.html(beginning)
    return Written(text, html, [whole])


def count_words(renderer: Renderer, blocks: list[Block]) -> int:
    return len(renderer.text(Document("", blocks)).split())
