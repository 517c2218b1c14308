"""Whether the receiving server found a mail's From genuine, by Authentication-Results (RFC 8601).

The authres library refuses Microsoft's header, which names no server and has bare domains among its clauses.
"""

import re
from typing import Literal, NamedTuple

Verdict = Literal["pass", "fail", "unknown"]

NO_SERVER = "none"  # as authserv_id: the server writes no such header, so any is the sender's own

_CLAUSE = re.compile(r"\s*(dmarc|spf|dkim)\s*=\s*(\w+)")
_IDENTITY = re.compile(r"\s(?:smtp\.mail(?:from)?|header\.[di])\s*=\s*(\S+)")


class _Result(NamedTuple):
    method: str
    outcome: str
    domain: str


def judge_sender(headers: list[str], domain: str, authserv_id: str) -> Verdict:
    """Anyone can add such a header, so only the top one vouches. Others that name our server can accuse."""
    top, *lower = [_results(header) for header in _ours(headers, authserv_id)] or [[]]
    if any(one[:2] == ("dmarc", "fail") for results in (top, *lower) for one in results):
        return "fail"
    verdict = _verdict(top, domain)
    if verdict == "unknown" and any(_verdict(results, domain) == "fail" for results in lower):
        return "fail"
    return verdict


def believed_header(headers: list[str], authserv_id: str) -> str:
    """The one header that can vouch for a mail. Empty if there is none."""
    return next(iter(_ours(headers, authserv_id)), "")


def sample_forgery(authserv_id: str, sender: str, token: str) -> str:
    """The header line that a forger would write, marked with a token, for a test letter to ourselves."""
    server, domain = authserv_id or "logrobot.invalid", sender.rpartition("@")[2]
    return f"Authentication-Results: {server}; dmarc=pass ({token}) header.from={domain}\r\n"


def _ours(headers: list[str], authserv_id: str) -> list[str]:
    server = authserv_id.lower()
    if server == NO_SERVER:
        return []
    return [header for at, header in enumerate(headers) if _is_ours(header, server, top=not at)]


def _is_ours(header: str, authserv_id: str, top: bool) -> bool:
    server = re.split(r"[;\s]", header, maxsplit=1)[0]
    return _within(server, authserv_id) if authserv_id and "=" not in server else top


def _verdict(results: list[_Result], domain: str) -> Verdict:
    if dmarc := {one.outcome for one in results if one.method == "dmarc"}:
        return "pass" if dmarc <= {"pass", "bestguesspass"} else "unknown"
    aligned = [one for one in results if _within(one.domain, domain) or _within(domain, one.domain)]
    if any(one.outcome == "pass" for one in aligned):
        return "pass"
    if any(one.outcome == "temperror" for one in aligned):
        return "unknown"
    # A forger passes SPF and DKIM too, but for a domain of his own.
    foreign = any(one.domain and one not in aligned for one in results)
    return "fail" if foreign or any(one.outcome in ("fail", "softfail") for one in results) else "unknown"


def _within(name: str, domain: str) -> bool:
    return bool(domain) and f".{name}".endswith(f".{domain}")


def _results(header: str) -> list[_Result]:
    found = []
    for clause in _without_comments(header).split(";"):
        if said := _CLAUSE.match(clause):
            identity = _IDENTITY.search(clause)
            domain = identity[1].rpartition("@")[2] if identity else ""
            found.append(_Result(said[1], said[2], domain if "." in domain else ""))
    return found


def _without_comments(header: str) -> str:
    """Comments and quoted strings repeat the sender's own words, which must not pass for a clause."""
    kept = []
    depth, quoted = 0, False
    for char in re.sub(r"\\.", "", header):
        if char == '"' and not depth:
            quoted = not quoted
        elif quoted:
            kept.append("" if char in "; =" else char)
        elif char in "()":
            depth = max(0, depth + (1 if char == "(" else -1))
        elif not depth:
            kept.append(char)
    return "".join(kept)
