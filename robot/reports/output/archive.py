"""A published site as it is stored: one ZIP, in which a check report has slots where it names people.

The slots are filled whenever the site is written. So a name is hidden or corrected without a search for it.
"""

import io
import json
import re
import zipfile
from collections.abc import Iterator, Mapping

from markupsafe import escape

from robot.reports.i18n.safe_text import printable, without_addresses
from robot.reports.output.atomic_write import File
from robot.reports.output.site import report_names

Slots = dict[str, str]  # a slot -> the words that fill it

_VALUES = "slots.json"  # by call; it is no part of the site
_SLOT = re.compile("\ue000[a-z0-9 -]+\ue001")  # characters for private use, which no font or phrase has
NAME = "\ue000name\ue001"


def names_slot(decision: int) -> str:
    return f"\ue000names-{decision}\ue001"


def reason_slot(decision: int) -> str:
    return f"\ue000reason-{decision}\ue001"


class ArchiveWriter:
    def __init__(self) -> None:
        self._stream = io.BytesIO()
        self._zip = zipfile.ZipFile(self._stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
        self.slots: dict[str, Slots] = {}  # by call

    def add(self, name: str, content: bytes) -> None:
        self._zip.writestr(name, content)

    def close(self) -> bytes:
        self.add(_VALUES, json.dumps(self.slots).encode())
        self._zip.close()
        return self._stream.getvalue()


class SiteArchive:
    def __init__(self, packed: bytes | None) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(packed or ArchiveWriter().close()))
        self.has_slots = _VALUES in self._zip.namelist()  # releases 0.1 and 0.2 stored finished pages
        self._slots: dict[str, Slots] = json.loads(self.read(_VALUES)) if self.has_slots else {}

    def read(self, name: str) -> bytes:
        """Gives a file as it is stored, with its slots empty."""
        return self._zip.read(name)

    def slots_of(self, call: str) -> Slots:
        return self._slots.get(call, {})

    def find_slots(self, call: str, spelt: Slots) -> None:
        """For an archive with no slots: says which words in a call's report stand where slots would."""
        if not self.has_slots:
            self._slots[call] = spelt

    def files(self, changes: Mapping[str, Slots] | None = None) -> Iterator[File]:
        """Gives the whole site. `changes` has, by call, the slots that get other words than at first."""
        call_of = {name: call for call in self._slots for name in report_names(call)}
        for name in self._zip.namelist():
            if name == _VALUES:
                continue
            content = self.read(name)
            if call := call_of.get(name):
                changed = changes.get(call, {}) if changes else {}
                content = self._filled(content.decode(), name.endswith(".html"), call, changed).encode()
            yield name, content

    def _filled(self, page: str, html: bool, call: str, changed: Slots) -> str:
        published = self._slots[call]
        if not self.has_slots:
            for slot in sorted(changed.keys() & published.keys(), key=lambda slot: -len(published[slot])):
                page = _with_slot(page, slot, _as_shown(published[slot], html))
        words = published | changed

        def filling(found: re.Match[str]) -> str:
            slot = found.group()
            return _as_shown(words[slot], html) if slot in words else slot

        return _SLOT.sub(filling, page)


def _as_shown(text: str, html: bool) -> str:
    text = without_addresses(printable(text))
    return str(escape(text)) if html else text.replace("\n", "\r\n  ")


def _with_slot(page: str, slot: str, spelt: str) -> str:
    """Makes a slot in a finished page, of whole words only. A name is a whole cell or field, if any is."""
    words = r"\s+".join(map(re.escape, spelt.split()))
    whole_cell_or_field = rf"(?<=>){words}(?=<)|(?<=:\s){words}(?=\r?\n)"
    whole_words = rf"(?<![\w-]){words}(?![\w-])"
    for pattern in (whole_cell_or_field, whole_words):
        page, found = re.subn(pattern, slot, page)
        if found and slot == NAME:
            break
    return page
