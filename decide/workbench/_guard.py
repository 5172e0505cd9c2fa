"""What every request must show before any route sees it, and the headers that every reply carries."""

import secrets

from starlette.datastructures import Headers, MutableHeaders, QueryParams
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from decide.data import SIZE_LIMIT
from decide.files import MEGABYTE, too_large
from decide.version import VERSION
from decide.workbench._errors import explained
from decide.workbench._tickets import Tickets

LIMITS = {"data": SIZE_LIMIT, "dropped": SIZE_LIMIT, "logo": 20 * MEGABYTE, "": 2 * MEGABYTE}
"""The most bytes that a request may carry, by the last part of its path. The entry "" is for all other paths."""
# Charts and a logo come as data addresses. As pictures, they can run nothing.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_USE_THE_ADDRESS = (
    "Open the whole address that the workbench printed when it started. It is new at every start. If this tab has "
    "entries that were not saved, paste the address into this same tab, and they will come back."
)


class Guard:
    """Passes a request on to the application only if its host, origin, key and size are right.

    The key is the first part of every path. It is not a cookie, which would also go to every other port on this
    computer. The replies to requests that have the key carry a seal, which no page ever sends. By that, a page knows
    them from the replies of a program that has taken the port.
    """

    def __init__(self, application: ASGIApp, host: str, key: str, tickets: Tickets) -> None:
        self.application = application
        self.host = host
        self.key = key
        self.tickets = tickets
        self.seal = secrets.token_urlsafe(24)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        added = dict(_HEADERS)

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(added)
            await send(message)

        responder: ASGIApp | None = self._refusal_of_other_sites(scope) or self._reply_without_the_key(scope)
        if responder is None:
            added["X-Seal"] = self.seal
            responder = _refusal_of_size(scope) or self._ticket(scope) or self.application
        await responder(scope, receive, with_headers)

    def _refusal_of_other_sites(self, scope: Scope) -> Response | None:
        headers = Headers(scope=scope)
        if headers.getlist("host") != [self.host]:
            return PlainTextResponse(f"The workbench answers only at {self.host}. {_USE_THE_ADDRESS}", 403)
        if headers.getlist("origin") not in ([], [f"http://{self.host}"]):
            return PlainTextResponse("The workbench does not answer other web pages.", 403)
        return None

    def _reply_without_the_key(self, scope: Scope) -> Response | None:
        """None if the request has the key. Otherwise a refusal, unless it is from a tab that has a good ticket."""
        key, _, _ = scope["path"].removeprefix("/").partition("/")
        if secrets.compare_digest(key.encode(errors="replace"), self.key.encode()):
            return None
        if scope["path"] == "/rejoin":
            query = QueryParams(scope["query_string"])
            if signature := self.tickets.countersign(query.get("issued", ""), query.get("signature", "")):
                reply = {"signature": signature, "base": f"/{self.key}", "seal": self.seal, "version": VERSION}
                return JSONResponse(reply)
        message = f"This address lacks the workbench's key. {_USE_THE_ADDRESS}"
        return PlainTextResponse(message, 403, headers={"X-Start": self.tickets.start})

    def _ticket(self, scope: Scope) -> Response | None:
        if scope["path"] != f"/{self.key}/ticket":
            return None
        return JSONResponse({**self.tickets.issue(), "seal": self.seal, "version": VERSION})


def _refusal_of_size(scope: Scope) -> Response | None:
    headers = Headers(scope=scope)
    if "transfer-encoding" in headers:
        return PlainTextResponse("A request must say how long it is.", 411)

    _, _, last_part = scope["path"].rpartition("/")
    limit = LIMITS.get(last_part, LIMITS[""])
    if int(headers.get("content-length", 0)) > limit:
        error = explained(too_large(None, limit))
        return PlainTextResponse(error["message"], 413)
    return None
