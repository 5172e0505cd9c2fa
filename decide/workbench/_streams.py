"""A job's events on their way to the browser, one line of JSON each. Those that change a plan are saved here."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import suppress

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import StreamingResponse

from decide.contract import Given
from decide.core import InputError
from decide.files import read_given
from decide.workbench._errors import explained
from decide.workbench._files import with_data, with_files
from decide.workbench._folder import Folder
from decide.workbench._new_plans import start_with_data
from decide.workbench._worker import Event, Job, Work, Worker

_TO_SAVE = {"fit", "data", "file", "start"}
_PATIENCE = 0.1
"""The seconds to wait for an event before looking whether the browser is still listening."""


class Streams:
    """Runs jobs in the worker on behalf of requests."""

    def __init__(self, folder: Folder, worker: Worker) -> None:
        self.folder = folder
        self.worker = worker

    def of(self, request: Request, work: Work, *arguments: object) -> StreamingResponse:
        """The reply that runs a job. It is canceled if the browser stops listening, or the same tab asks for more."""
        return StreamingResponse(self._lines(request, work, arguments), media_type="application/x-ndjson")

    async def _lines(self, request: Request, work: Work, arguments: tuple[object, ...]) -> AsyncIterator[str]:
        events = asyncio.Queue[Event]()
        loop = asyncio.get_running_loop()

        def deliver(event: Event) -> None:
            with suppress(RuntimeError):  # The server has stopped.
                loop.call_soon_threadsafe(events.put_nowait, event)

        tab = request.headers.get("x-tab", "")
        plan = request.path_params.get("name", "")
        job = Job(work, arguments, lane=tab, deliver=deliver, turn=_turn_of(request))
        self.worker.submit(job)
        try:
            while (event := await _next_event(events, request)) is not None:
                if event.keys() & _TO_SAVE:
                    event = {} if job.canceled_at else await run_in_threadpool(self._save, plan, event)
                yield f"{json.dumps(event)}\n"
                if "end" in event:
                    return
        finally:
            self.worker.cancel(job)

    def _save(self, plan: str, event: Event) -> Event:
        """Save what an event holds, and return the event that the browser gets in its place."""
        with self.folder.lock:
            if "fit" in event:
                self._save_fit(*event["fit"])
                return {}
            try:
                if "start" in event:
                    return {"kept": True, "open": start_with_data(self.folder, *event["start"]), "step": "place"}
                self._save_file(plan, event)
            except InputError as error:
                return {"error": explained(error)}
        return {"kept": True}

    def _save_fit(self, fitted: Given, content: bytes) -> None:
        """Write the problem file with its new fit, unless it was changed while it was being fitted."""
        assert fitted.path
        with suppress(InputError):  # A fit can always be made again.
            now = read_given(self.folder.path_of(fitted.path.stem))
            if now.text == fitted.text:
                self.folder.write(fitted.path, content)

    def _save_file(self, plan: str, event: Event) -> None:
        problem = self.folder.load(plan)
        if "data" in event:
            self.folder.save(with_data(problem, event["data"]))
        else:
            setting, source = event["file"]
            self.folder.save(with_files(problem, setting, [source]))


def _turn_of(request: Request) -> int:
    """A tab numbers its requests, because they may arrive out of order."""
    turn = request.headers.get("x-turn", "")
    return int(turn[:9]) if turn.isdecimal() else 0


async def _next_event(events: asyncio.Queue[Event], request: Request) -> Event | None:
    """Wait for a job's next event. Returns None if the browser stops listening first."""
    while True:
        try:
            return await asyncio.wait_for(events.get(), _PATIENCE)
        except TimeoutError:
            if await request.is_disconnected():
                return None
