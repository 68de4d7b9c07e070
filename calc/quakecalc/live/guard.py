"""Keep other web sites out of the live page. Any site that the user has open can send requests to 127.0.0.1."""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

# Any port, since a tunnel may change it. A site that points its own name at this address still sends that name.
_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d{1,5})?", re.IGNORECASE)
PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; frame-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
# A project may bring its own templates and CSS. They can run no script and load nothing, in the page or on their own.
# The origin is kept only so that the page can put the new report at the old one's place.
REPORT_POLICY = (
    "sandbox allow-same-origin; default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
)
PDF_POLICY = "frame-ancestors 'none'"  # browsers' own viewers do not start under a stricter one
_DEFAULT_HEADERS = {
    "content-security-policy": PAGE_POLICY,
    "cache-control": "no-store",
    "cross-origin-opener-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
    "x-dns-prefetch-control": "off",
}


def guarded(app: ASGIApp) -> ASGIApp:
    """Wrap the application so that it refuses other sites, and adds the security headers to every answer."""

    async def guard(scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _DEFAULT_HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        cause = _cause_to_refuse(scope)
        if cause:
            await PlainTextResponse(cause, 403)(scope, receive, with_headers)
        else:
            await app(scope, receive, with_headers)

    return guard


def _cause_to_refuse(scope: Scope) -> str:
    """Return why a request must not be answered, or "" if it may be."""
    headers = Headers(scope=scope)
    host = headers.get("host", "")
    if not _HOST.fullmatch(host):
        return "This page answers only as 127.0.0.1 or localhost."

    only_reads = scope["method"] in ("GET", "HEAD")
    # A link from elsewhere may lead to the page itself, which tells the other site nothing.
    is_link_to_page = only_reads and scope["path"] == "/" and headers.get("sec-fetch-dest") == "document"
    is_from_other_site = headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
    origin = headers.get("origin")
    is_origin_allowed = origin == f"http://{host}" or (only_reads and origin is None)
    if (is_from_other_site and not is_link_to_page) or not is_origin_allowed:
        return "This request does not come from the page itself."
    return ""
