"""The languages of the country that a call belongs to."""

from functools import cache

from babel import Locale
from babel.languages import get_official_languages

from robot.geography.countries import load_countries

# The country file's own labels for the places that Babel knows by another name, and their ISO codes.
TERRITORIES = {
    "UA": "RU", "UA2": "RU", "UA9": "RU", "R1FJ": "RU",
    "G": "GB", "GI": "GB", "GM": "GB", "GW": "GB",
    "KH6": "US", "KL": "US",
    "DL": "DE", "OK": "CZ", "OM": "SK", "E7": "BA", "TA": "TR", "HL": "KR", "IS": "IT",
    "EA6": "ES", "EA8": "ES", "EA9": "ES", "CT3": "PT", "CU": "PT", "SV5": "GR", "SV9": "GR",
}  # fmt: skip


def languages_of_call(call: str) -> list[str]:
    """Its home country's official ones. A visitor keeps his own: DL/EW1XX is from Belarus."""
    home = max(call.split("/"), key=len)
    return _languages_of_country(load_countries().locate(home).country)


@cache
def _languages_of_country(label: str) -> list[str]:
    by_name = {name: code for code, name in Locale("en").territories.items()}
    territory = TERRITORIES.get(label) or by_name.get(load_countries().names.get(label, ""))
    if not territory:
        return []
    return [language.partition("_")[0] for language in get_official_languages(territory, de_facto=True)]
