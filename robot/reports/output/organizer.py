"""Who holds a contest, as its pages and PDFs show him."""

import hashlib
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from robot.errors import UsageError

_MOST_LOGO_KIB = 300  # every diploma and certificate carries a copy
_FORMATS = {b"\x89PNG\r\n\x1a\n": "png", b"\xff\xd8\xff": "jpeg"}  # by a file's first bytes


class Logo(NamedTuple):
    content: bytes
    format: str
    name: str  # on the site. A new logo has a new name, so it replaces none that published pages show


class Organizer(NamedTuple):
    name: str = ""
    logo: Logo | None = None
    regulations_url: str = ""


NOBODY = Organizer()


def read_logo(path: Path) -> Logo:
    """Refuses a picture that would later stop a publication."""
    try:
        with path.open("rb") as file:
            content = file.read(_MOST_LOGO_KIB * 1024 + 1)
    except OSError as failure:
        raise UsageError(
            "logo_file: cannot read {path}: {error}.", path=path, error=failure.strerror
        ) from None
    if len(content) > _MOST_LOGO_KIB * 1024:
        raise UsageError(
            "logo_file: {path} is larger than {kib} KiB. Make the picture smaller.",
            path=path,
            kib=_MOST_LOGO_KIB,
        )
    kind = next((kind for start, kind in _FORMATS.items() if content.startswith(start)), None)
    if not kind or not _can_be_printed(content):
        raise UsageError("logo_file: {path} is no PNG or JPEG picture, or it is damaged.", path=path)
    return Logo(content, kind, f"logo-{hashlib.sha256(content).hexdigest()[:8]}.{kind}")


@lru_cache(maxsize=8)
def _can_be_printed(picture: bytes) -> bool:
    import typst

    source = b"#image(bytes(json(bytes(sys.inputs.picture))), width: 1cm, height: 1cm)"
    try:
        typst.compile(source, sys_inputs={"picture": str(list(picture))}, ignore_system_fonts=True)
    except typst.TypstError:
        return False
    return True
