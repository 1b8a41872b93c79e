"""Drives the system's Firefox with WebDriver commands, over its Marionette socket.

Playwright drives only its own build, and Mozilla's client needs an older psutil on a Mac.
"""

import contextlib
import json
import os
import socket

from tests.services import Service, free_port, need


class Firefox:
    def __init__(self, stream):
        self._stream = stream
        self._receive()  # its greeting
        self.do("NewSession")
        self.do("SetWindowRect", width=1366, height=850)

    def do(self, command, **arguments):
        message = json.dumps([0, 1, f"WebDriver:{command}", arguments])
        self._stream.write(f"{len(message)}:{message}".encode())
        self._stream.flush()
        _, _, error, result = self._receive()
        assert not error, error
        return result

    def _receive(self):
        length = b""
        while (byte := self._stream.read(1)).isdigit():
            length += byte
        return json.loads(self._stream.read(int(length)))

    def read(self, expression):
        return self.do("ExecuteScript", script=f"return {expression}", args=[])["value"]

    def retype(self, selector, text):
        [element] = self._find(selector).values()
        end, backspace, enter = "\ue010", "\ue003", "\ue007"
        self.do("ElementSendKeys", id=element, text=end + 20 * backspace + text + enter)

    def click(self, selector):
        [element] = self._find(selector).values()
        self.do("ElementClick", id=element)

    def drag(self, selector, right, down):
        moves = [
            {"type": "pointerMove", "origin": self._find(selector), "x": 0, "y": 0},
            {"type": "pointerDown", "button": 0},
            {"type": "pointerMove", "origin": "pointer", "x": right, "y": down, "duration": 200},
            {"type": "pointerUp", "button": 0},
        ]
        self.do("PerformActions", actions=[{"type": "pointer", "id": "mouse", "actions": moves}])

    def _find(self, selector):
        return self.do("FindElement", using="css selector", value=selector)["value"]


@contextlib.contextmanager
def open_firefox(profile):
    program, port = need(os.environ.get("FIREFOX", "firefox-esr"), "firefox"), free_port()
    with socket.socket() as nowhere:  # a proxy that refuses all, so that Firefox cannot call home
        nowhere.bind(("127.0.0.1", 0))
        preferences = {"marionette.port": port, "network.proxy.type": 1}
        preferences["network.proxy.failover_direct"] = False
        preferences["browser.download.folderList"] = 2  # the folder below
        preferences["browser.download.dir"] = str(profile / "downloads")
        preferences["browser.download.alwaysOpenPanel"] = False
        for scheme in "http", "ssl":
            preferences[f"network.proxy.{scheme}"] = "127.0.0.1"
            preferences[f"network.proxy.{scheme}_port"] = nowhere.getsockname()[1]
        lines = (f'user_pref("{key}", {json.dumps(value)});' for key, value in preferences.items())
        (profile / "user.js").write_text("\n".join(lines))
        with (
            Service([program, "--headless", "--marionette", "--profile", profile], port),
            socket.create_connection(("127.0.0.1", port), timeout=120) as connection,
            connection.makefile("rwb") as stream,
        ):
            yield Firefox(stream)
