"""A real server on a free port of the loopback address, in a thread."""

import http.client
import json
import threading
from dataclasses import dataclass

import pytest

from quakecalc.cli.serve import listener
from quakecalc.live.server import Server
from support.commands import PROJECT, write_project


@dataclass(frozen=True)
class Answer:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Served:
    def __init__(self, path):
        self.path, self.server, socket = path, Server(path), listener(0)
        self.port = socket.getsockname()[1]
        self.origin = f"http://127.0.0.1:{self.port}"
        self.thread = threading.Thread(target=self.server.run, args=([socket],))
        self.thread.start()

    def ask(self, address, method="GET", **headers):
        """The time limit only keeps a broken server from hanging the tests."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=600)
        try:
            connection.request(method, address, headers={key.replace("_", "-"): text for key, text in headers.items()})
            response = connection.getresponse()
            return Answer(response.status, response.headers, response.read())
        finally:
            connection.close()

    def state(self):
        self.ask("/results.json")
        return self.ask("/state.json").json

    def state_when(self, condition):
        """By the news that the page waits for."""
        state = self.ask("/state.json").json
        for _ in range(24):
            if condition(state):
                return state
            state = self.ask(f"/state.json?after={state['news']}").json
        raise AssertionError(state)

    def drawn(self, address):
        return self.ask(f"/saves/{self.state()['model']['save']}/{address}")

    def element(self, name):
        names = [element[0] for element in self.drawn("scene.json").json["elements"]]
        return self.drawn(f"elements/{names.index(name)}.json").json

    def poll(self):
        """As a process has it, for `wait_until`."""
        return None if self.thread.is_alive() else 0

    def stop(self):
        self.server.should_exit = True
        self.thread.join()


@pytest.fixture
def serve(tmp_path, monkeypatch):
    """Starts a server on a project's text, which is in hut.yaml beside a record kick.txt."""
    monkeypatch.chdir(tmp_path)
    started = []

    def start(text=PROJECT):
        started.append(Served(write_project(tmp_path, text)))
        return started[-1]

    yield start
    for served in started:
        served.stop()
