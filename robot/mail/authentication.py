"""Whether the receiving server found a mail's From genuine, by Authentication-Results (RFC 8601).

The authres library refuses Microsoft's header, which names no server and has bare domains among its clauses.
"""

import re
from enum import StrEnum
from typing import NamedTuple

NO_SERVER = "none"  # as authserv_id: the server writes no such header, so any is the sender's own

_CLAUSE = re.compile(r"\s*(dmarc|spf|dkim)\s*=\s*(\w+)")
_IDENTITY = re.compile(r"\s(?:smtp\.mail(?:from)?|header\.[di])\s*=\s*(\S+)")


class Authenticity(StrEnum):
    """Whether a mail really comes from the address in its From."""

    PASS = "pass"
    FAIL = "fail"
    UNKNOWN = "unknown"


class _Result(NamedTuple):
    """One clause of the header, such as `spf=pass smtp.mailfrom=a@example.org`, in the server's own words."""

    method: str
    outcome: str
    domain: str


def judge_sender(headers: list[str], domain: str, authserv_id: str) -> Authenticity:
    """Decides whether a mail is from `domain`, by its Authentication-Results headers.

    Anyone can add such a header, so only the top one vouches. Others that name our server can accuse.
    """
    ours = [_results(header) for header in _ours(headers, authserv_id)]
    if not ours:
        return Authenticity.UNKNOWN
    if any("fail" in _dmarc_outcomes(results) for results in ours):
        return Authenticity.FAIL
    top, *lower = [_verdict(results, domain) for results in ours]
    if top is Authenticity.UNKNOWN and Authenticity.FAIL in lower:
        return Authenticity.FAIL
    return top


def believed_header(headers: list[str], authserv_id: str) -> str:
    """Returns the one header that can vouch for a mail, or an empty string if there is none."""
    return next(iter(_ours(headers, authserv_id)), "")


def sample_forgery(authserv_id: str, sender: str, token: str) -> str:
    """The header line that a forger would write, marked with a token, for a test letter to ourselves."""
    server, domain = authserv_id or "logrobot.invalid", sender.rpartition("@")[2]
    return f"Authentication-Results: {server}; dmarc=pass ({token}) header.from={domain}\r\n"


def _ours(headers: list[str], authserv_id: str) -> list[str]:
    server = authserv_id.lower()
    if server == NO_SERVER:
        return []
    return [header for at, header in enumerate(headers) if _is_ours(header, server, top=at == 0)]


def _is_ours(header: str, authserv_id: str, top: bool) -> bool:
    """Goes by the server's name. Where the config or the header gives none, the top header is ours."""
    server = re.split(r"[;\s]", header, maxsplit=1)[0]
    header_names_server = "=" not in server
    return _within(server, authserv_id) if authserv_id and header_names_server else top


def _dmarc_outcomes(results: list[_Result]) -> set[str]:
    return {result.outcome for result in results if result.method == "dmarc"}


def _verdict(results: list[_Result], domain: str) -> Authenticity:
    """Reads one header. DMARC decides if it is there, and otherwise SPF and DKIM do."""
    if dmarc := _dmarc_outcomes(results):
        return Authenticity.PASS if dmarc <= {"pass", "bestguesspass"} else Authenticity.UNKNOWN
    for_sender = {result.outcome for result in results if _aligned(result.domain, domain)}
    if "pass" in for_sender:
        return Authenticity.PASS
    if "temperror" in for_sender:
        return Authenticity.UNKNOWN
    return Authenticity.FAIL if any(_accuses(result, domain) for result in results) else Authenticity.UNKNOWN


def _accuses(result: _Result, domain: str) -> bool:
    # A forger passes SPF and DKIM too, but for a domain of his own.
    foreign = bool(result.domain) and not _aligned(result.domain, domain)
    return foreign or result.outcome in ("fail", "softfail")


def _aligned(first: str, second: str) -> bool:
    """Whether the domains are the same, or one is a subdomain of the other."""
    return _within(first, second) or _within(second, first)


def _within(name: str, domain: str) -> bool:
    return bool(domain) and f".{name}".endswith(f".{domain}")


def _results(header: str) -> list[_Result]:
    found = []
    for clause in _without_comments(header).split(";"):
        if said := _CLAUSE.match(clause):
            method, outcome = said.groups()
            identity = _IDENTITY.search(clause)
            domain = identity[1].rpartition("@")[2] if identity else ""
            found.append(_Result(method, outcome, domain if "." in domain else ""))
    return found


def _without_comments(header: str) -> str:
    """Drops comments and defuses quoted strings.

    Both repeat the sender's own words, which must not pass for a clause.
    """
    kept = []
    depth, quoted = 0, False
    for char in re.sub(r"\\.", "", header):
        if char == '"' and not depth:
            quoted = not quoted
        elif quoted:
            kept.append("" if char in "; =" else char)
        elif char == "(":
            depth += 1
        elif char == ")":
            depth = max(0, depth - 1)
        elif not depth:
            kept.append(char)
    return "".join(kept)
