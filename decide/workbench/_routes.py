"""The routes, which are private: any release may change them.

A request that the planner can mend is answered with status 200 and an `error`, which the page shows beside its field.
"""

import json
from functools import partial
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Body, Depends, FastAPI, HTTPException, Query, Request
from fastapi.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.exceptions import HTTPException as Refusal

from decide.contract import Given, Problem
from decide.core import InputError, Source, sources
from decide.files import csv_file
from decide.reports import STYLE_SHEET, Screen
from decide.workbench import _applications, _deaths, _dropped, _losses, _meeting, _new_plans, _plans, _solving, _uploads
from decide.workbench._errors import explained
from decide.workbench._files import NewData, marked, remove_file
from decide.workbench._folder import Folder, file_name
from decide.workbench._pages import Pages
from decide.workbench._remarks import remarks_on
from decide.workbench._removals import Removals
from decide.workbench._render import HERE
from decide.workbench._streams import Streams
from decide.workbench._worker import Worker

_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}  # Windows may know them wrongly.
_FILES = (STYLE_SHEET, *(HERE / "static").iterdir())
_STATIC = {path.name: path for path in _FILES if path.suffix in _TYPES}
_MOST_COMPARED = 6

Text = Annotated[str, Body(embed=True)]
Reply = dict[str, Any]


async def _upload(request: Request, file: str = "", options: str = "{}") -> Source:
    """The request's body. It is held in memory, and reaches the disk only once it is known to be fit to keep."""
    try:
        (source,) = sources({**json.loads(options), "file": file_name(file)})
    except (TypeError, json.JSONDecodeError):
        raise HTTPException(400, "The options for reading the file arrived damaged.") from None
    return Source(source.path, source.options, await request.body())


Upload = Annotated[Source, Depends(_upload)]
Shown = Annotated[Screen, Depends()]


def application(folder: Folder, worker: Worker, base: str) -> FastAPI:
    """All the routes, under the path `base`."""
    app = FastAPI(openapi_url=None)
    pages = Pages(folder, base)

    @app.exception_handler(InputError)
    def refused(request: Request, error: InputError) -> Response:
        wants_a_page = request.method == "GET" and "text/html" in request.headers.get("accept", "")
        if wants_a_page:
            return HTMLResponse(pages.trouble(explained(error)["full"]))
        cell = {name: error.options[name] for name in ("row", "column") if name in error.options}
        return JSONResponse({"error": explained(error) | cell})

    @app.exception_handler(Refusal)
    def not_answered(_: Request, error: Refusal) -> Response:
        if error.status_code == 404:
            return HTMLResponse(pages.trouble("There is no such page."), 404)
        return PlainTextResponse(error.detail, error.status_code)

    app.include_router(_pages(folder, pages), prefix=base)
    app.include_router(_changes(folder), prefix=base)
    app.include_router(_jobs(folder, Streams(folder, worker)), prefix=base)
    return app


def _pages(folder: Folder, pages: Pages) -> APIRouter:
    """The routes that only read."""
    router = APIRouter(default_response_class=HTMLResponse)

    @router.get("/")
    def home() -> str:
        return pages.home()

    @router.get("/static/{file}")
    def static(file: str) -> Response:
        if file not in _STATIC:
            raise HTTPException(404)
        path = _STATIC[file]
        return Response(path.read_bytes(), media_type=_TYPES[path.suffix])

    @router.get("/compare")
    def comparison(plan: Annotated[list[str] | None, Query()] = None) -> str:
        names = plan or []
        if not 2 <= len(set(names)) <= _MOST_COMPARED:
            raise InputError(f"check from 2 to {_MOST_COMPARED} scenarios to compare them.")
        return pages.comparison([folder.path_of(name).stem for name in names])

    @router.get("/plans/{name}/version")
    def version(name: str) -> Response:
        with folder.lock:
            problem = folder.load(name)
            fields = _plans.all_fields(problem)
            return JSONResponse({"version": _plans.version_of(problem, fields)})

    @router.get("/plans/{name}/remarks")
    def remarks(name: str) -> Response:
        with folder.lock:
            problem = folder.load(name)
        listed = []
        for remark in remarks_on(problem):
            offers = [offer._asdict() for offer in remark.offers]
            listed.append(remark._asdict() | {"offers": offers})
        return JSONResponse({"remarks": listed})

    @router.get("/plans/{name}/counties.csv")
    def counties(name: str) -> Response:
        problem = folder.load(name)
        rows = problem.tables_to_fill(problem.place).get("regions", ())
        return Response(csv_file(rows), media_type="text/csv")

    @router.get("/plans/{name}/meeting")
    def meeting(name: str) -> str:
        with folder.lock:
            return pages.meeting(name)

    @router.get("/plans/{name}/{step}")
    def page(name: str, step: str) -> str:
        with folder.lock:
            html = pages.step(name, step)
        if html is None:
            raise HTTPException(404)
        return html

    return router


def _changes(folder: Folder) -> APIRouter:
    """The routes that change the folder at once.

    A reply's `open` is a plan to go to, at its `step`, and `say` is a sentence to show there. Its `undo` is a token
    with which to take a removal back.
    """
    router = APIRouter()
    removals = Removals(folder)

    @router.post("/start")
    def start(place: Text, whole: Annotated[bool, Body(embed=True)] = False) -> Reply:
        return {"open": _new_plans.start(folder, place, whole), "step": "place"}

    @router.post("/question")
    def start_a_question(place: Text, kind: Text) -> Reply:
        return {"open": _new_plans.start_a_question(folder, place, kind), "step": "place"}

    @router.post("/round")
    def start_a_round(upload: Upload) -> Reply:
        return {"open": _new_plans.start_a_round(folder, upload), "step": "list"}

    @router.post("/plans/{name}/list")
    def replace_the_list(name: str, upload: Upload) -> Reply:
        token = removals.of_a_part(name, partial(_plans.replace_the_list, folder, name, upload))
        return {"say": f"The list is now {upload.path.name}.", "undo": token}

    @router.post("/example")
    def example(case: Text) -> Reply:
        return {"open": _new_plans.start_from_case(folder, case), "step": "plan"}

    @router.post("/open")
    def take_in(upload: Upload) -> Reply:
        taken = _new_plans.take_in(folder, upload)
        return {"open": taken.name, "step": "place", "say": taken.notice}

    @router.post("/plans/{name}/fields")
    def fields(name: str, edits: dict[str, _plans.Edit]) -> Reply:
        return _losses.change(folder, removals, name, edits)

    @router.post("/plans/{name}/applications")
    def applications(name: str, upload: Upload, pasted: bool = False) -> Reply:
        source = _applications.pasted(upload.content or b"") if pasted else upload
        return {"open": name, "step": "programs", "say": _plans.add_applications(folder, name, source)}

    @router.post("/plans/{name}/copy")
    def copy(name: str, new_name: Text) -> Reply:
        kept = _new_plans.copy(folder, name, new_name)
        return {"open": kept, "step": "plan", "say": f'You are now working on "{kept}". "{name}" stays as it was.'}

    @router.post("/plans/{name}/remove")
    def remove(name: str) -> Reply:
        token, renamed = removals.of_a_plan(name)
        return {"say": f'"{name}" was removed. Its file is still in the folder, as {renamed.name}.', "undo": token}

    @router.post("/plans/{name}/without/program/{program}")
    def without_a_program(name: str, program: str) -> Reply:
        edits = {f"program.{program}": _plans.Edit(was="yes", now="")}
        token = removals.of_a_part(name, partial(_plans.change, folder, name, edits))
        return {"say": "What you gave for the program was removed, along with its rules.", "undo": token}

    @router.post("/plans/{name}/without/{setting}/{mark}")
    def without(name: str, setting: Literal["data", "regions", "logo", "applications"], mark: str) -> Reply:
        if setting == "applications":
            stop_using = partial(_plans.stop_using_applications, folder, name, mark)
        else:
            stop_using = partial(remove_file, folder, name, setting, mark)
        token = removals.of_a_part(name, stop_using)
        return {"say": "The plan no longer uses that file, which is still in the folder.", "undo": token}

    @router.post("/undo/{token}")
    def undo(token: str) -> Reply:
        removals.undo(token)
        return {"say": "It was put back."}

    return router


def _jobs(folder: Folder, streams: Streams) -> APIRouter:
    """The routes whose work is done by the worker, and whose reply is a stream of its events."""
    router = APIRouter()

    def loaded(name: str) -> Problem:
        with folder.lock:
            return folder.load(name)

    def given(name: str) -> Given:
        return loaded(name).given

    @router.post("/dropped")
    def dropped(request: Request, upload: Upload) -> Response:
        return streams.of(request, _dropped.sort_out, upload)

    @router.post("/from/data")
    def from_data(request: Request, upload: Upload, place: str, whole: bool = False, ask: bool = False) -> Response:
        return streams.of(request, _dropped.start_from_data, _new_plans.plan_for(place, whole), upload, ask)

    @router.post("/plans/{name}/data")
    def data(
        request: Request, name: str, upload: Upload, add: bool = False, stored: str = "", ask: bool = False
    ) -> Response:
        """With `stored`, the plan's file with that mark is read again, with other options or to ask for them."""
        problem = loaded(name)
        if stored:
            kept = marked(problem, "data", stored)
            source = kept if ask else Source(kept.path, upload.options)
            new = NewData(source, instead=stored)
        else:
            new = NewData(upload, is_added=add)
        return streams.of(request, _uploads.take_data, problem.given, new, ask)

    @router.post("/plans/{name}/fetch")
    def fetch(request: Request, name: str, add: bool = False) -> Response:
        own = given(name)
        path = _uploads.download_path(folder.root, str(own.place))
        folder.refuse_outside(path)
        return streams.of(request, _uploads.fetch_data, own, path, add)

    @router.post("/plans/{name}/with/{setting}")
    def other_file(request: Request, name: str, setting: Literal["regions", "logo"], upload: Upload) -> Response:
        take = {"regions": _uploads.take_regions, "logo": _uploads.take_logo}[setting]
        return streams.of(request, take, given(name), upload)

    @router.post("/plans/{name}/deaths")
    def deaths(request: Request, name: str, screen: Shown) -> Response:
        return streams.of(request, _deaths.deaths, given(name), screen)

    @router.post("/plans/{name}/fit")
    def fit(request: Request, name: str) -> Response:
        return streams.of(request, _solving.fitted, given(name))

    @router.post("/plans/{name}/deciding")
    def deciding(request: Request, name: str) -> Response:
        return streams.of(request, _solving.deciding_inputs, given(name))

    @router.post("/plans/{name}/solve")
    def solve(request: Request, name: str, screen: Shown, earlier: str = "", trial: str = "") -> Response:
        return streams.of(request, _solving.plan, given(name), screen, earlier, trial)

    @router.post("/plans/{name}/meeting")
    def what_if(request: Request, name: str, asked: _meeting.Asked) -> Response:
        problem = loaded(name)
        _meeting.refuse_other_kinds(problem)
        return streams.of(request, _meeting.answer, problem.given, asked)

    @router.post("/plans/{name}/preview")
    def preview(request: Request, name: str, screen: Shown) -> Response:
        return streams.of(request, _solving.memo_preview, given(name), screen)

    @router.post("/plans/{name}/download")
    def download(request: Request, name: str, file: str) -> Response:
        return streams.of(request, _solving.report, given(name), file)

    @router.post("/compare")
    def comparison(request: Request, plan: Annotated[list[str], Query()], screen: Shown, file: str = "") -> Response:
        plans = [given(name) for name in plan[:_MOST_COMPARED]]
        return streams.of(request, _solving.comparison, plans, screen, file)

    return router
