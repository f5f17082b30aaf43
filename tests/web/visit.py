"""A person at any page of the app. Every wait is for a condition, so a busy machine only makes a test slower."""

from pathlib import Path

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

PATIENCE_MS = 240_000  # a busy machine, and a first run that compiles

_DRAWN = """() => document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
    && !document.querySelector('.updating, [data-testid=stSkeleton]')"""
_TWO_FRAMES = "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(done))))"


class Visit:
    """Listens to the page's connection, to know whether the server has answered all that the page has asked."""

    def __init__(self, page, url):
        self.page, self.errors = page, []
        self.runs_asked_for = 0
        self._waiting_for = "a run to start"
        page.set_default_timeout(PATIENCE_MS)
        expect.set_options(timeout=PATIENCE_MS / 4)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("dialog", lambda alert: (self.errors.append(f"alert: {alert.message}"), alert.dismiss()))
        page.on("websocket", self._listen)
        page.goto(url)
        self.rest()

    def _listen(self, socket):
        self._socket = socket
        socket.on("framesent", self._sent)
        socket.on("framereceived", self._received)

    def _sent(self, frame):
        if BackMsg.FromString(frame).HasField("rerun_script"):
            self.runs_asked_for += 1
            self._waiting_for = "a run to start"

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            self._waiting_for = "the run to end"
        elif message.HasField("script_finished") and self._waiting_for == "the run to end":
            cut_short = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
            self._waiting_for = "a run to start" if cut_short else None

    def rest(self):
        """Wait until the page has nothing more to do, and see that nothing crashed."""
        self.page.get_by_test_id("stMain").wait_for()
        while True:
            self.page.wait_for_function(_DRAWN)
            self.page.evaluate(_TWO_FRAMES)  # what the page has just drawn may ask for another run
            if self._waiting_for:
                self._socket.wait_for_event("framereceived", lambda _: not self._waiting_for, timeout=PATIENCE_MS)
            elif self.page.evaluate(_DRAWN):
                break
        assert self.page.get_by_test_id("stException").all_inner_texts() == []
        assert self.errors == [], self.errors

    def reload(self):
        self.page.reload()
        self.page.get_by_role("link", name="Calculator").wait_for(state="attached")
        self.rest()

    def go_to(self, title):
        """Follow a link in the bar at the top."""
        link = self.page.get_by_role("link", name=title)
        link.click()
        expect(link).to_have_attribute("aria-current", "page")
        self.rest()

    def downloaded(self, button):
        """Press a button, and return the content of the file that arrives."""
        with self.page.expect_download() as arrival:
            button.click()
        return Path(arrival.value.path()).read_bytes()
