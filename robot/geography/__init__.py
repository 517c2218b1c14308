"""Where a station is, from its call or its locator. Both are given in upper-case Latin."""

from robot.geography.countries import Countries, Place, load_countries
from robot.geography.languages import languages_of_call
from robot.geography.locators import kilometres, rings
from robot.geography.prefixes import call_area, wpx_prefix

__all__ = [
    "Countries",
    "Place",
    "call_area",
    "kilometres",
    "languages_of_call",
    "load_countries",
    "rings",
    "wpx_prefix",
]
