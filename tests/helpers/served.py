"""The workbench in a process of its own, as `decide serve` starts it."""

import atexit
import json
import os
import re
import subprocess
import sys
import tempfile
from urllib.parse import quote, urlsplit

import httpx
import psutil

_STATE = tempfile.TemporaryDirectory()
atexit.register(_STATE.cleanup)


class Served:
    """A running workbench, and a client for it. `cdc` is the address of a stand-in for CDC's service."""

    def __init__(self, folder, port=0, cdc="", command=(sys.executable, "-m", "decide")):
        environment = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
        environment["NO_PROXY"] = "127.0.0.1"
        environment["XDG_STATE_HOME"] = _STATE.name  # Not the real user's secret.
        if cdc:
            environment["DECIDE_CDC_URL"] = cdc
        arguments = [*command, "serve", str(folder), "--port", str(port), "--no-browser"]
        self.folder = folder
        self.process = subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True, env=environment)

        first_line = self.process.stdout.readline()
        self.address = re.search(r"http://\S+", first_line).group()
        self.port = urlsplit(self.address).port
        self.client = httpx.Client(base_url=self.address, trust_env=False, timeout=180)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()

    def worker(self):
        """The process that does the workbench's long work."""
        for child in psutil.Process(self.process.pid).children(recursive=True):
            if child.status() != psutil.STATUS_ZOMBIE and "spawn_main" in " ".join(child.cmdline()):
                return child
        raise LookupError("The workbench has no worker.")

    def start(self, place):
        """Start a plan for a place, and return its name."""
        reply = self.client.post("start", json={"place": place})
        return reply.json()["open"]

    def example(self, case="portfolio-knox"):
        """Start a plan from a bundled case, and return its name."""
        reply = self.client.post("example", json={"case": case})
        return reply.json()["open"]

    def page_of(self, plan, step):
        return f"{self.address}plans/{quote(plan)}/{step}"

    def file_of(self, plan):
        return self.folder / f"{plan}.toml"

    def events(self, plan, job, content=None, tab="", **query):
        """Run a job, and yield its events as they come. `content` is an upload."""
        address = self.page_of(plan, job)
        with self.client.stream("POST", address, params=query, content=content, headers={"X-Tab": tab}) as reply:
            yield from map(json.loads, reply.iter_lines())

    def job(self, *arguments, **query):
        """Run a job to its end, and return all its events merged into one."""
        merged = {}
        for event in self.events(*arguments, **query):
            merged |= event
        return merged

    def kept(self):
        """The content of every file in the folder, by its path."""
        return {path: path.read_bytes() for path in self.folder.rglob("*") if path.is_file()}
