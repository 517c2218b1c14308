"""Where the rules, templates and migrations that come with the program are."""

from pathlib import Path


def shipped(folder: str) -> Path:
    """A wheel holds these folders inside the package; a checkout has them beside it."""
    package = Path(__file__).parent
    inside = package / "_shipped" / folder
    return inside if inside.is_dir() else package.parent / folder
