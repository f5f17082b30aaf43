"""Make Streamlit take every event from the browser, whole and in the order in which it came.

As it comes, Streamlit folds the events that arrive while it is busy into one, and abandons a callback when a newer
event arrives. Two clicks on Undo then count as one, an edit and an undo can swap places, and an edit is lost if a
change of page or a reload follows it closely. Here each event has its callbacks run. Only the last one draws the page.
"""

import threading
from collections import deque
from functools import wraps
from typing import Any

from streamlit import config
from streamlit.runtime.scriptrunner import script_runner
from streamlit.runtime.scriptrunner_utils.script_requests import (
    RerunData,
    ScriptRequest,
    ScriptRequests,
    ScriptRequestType,
)
from streamlit.runtime.state.safe_session_state import SafeSessionState


class EventQueue(ScriptRequests):
    """Streamlit's holder of one pending request, with a queue behind it."""

    def __init__(self) -> None:
        super().__init__()
        self._waiting: deque[RerunData] = deque()
        self._stop_when_empty = False
        self._queue_lock = threading.Lock()

    def request_rerun(self, new_data: RerunData) -> bool:
        """Take a request. One from the browser waits its turn, and a timer's is needless if another is pending."""
        with self._queue_lock:
            self._stop_when_empty = False
            if self._state != ScriptRequestType.RERUN or new_data.widget_states is None:
                return super().request_rerun(new_data)
            if not new_data.is_auto_rerun:
                self._waiting.append(new_data)
            return True

    def request_stop(self) -> None:
        """Stop once the events that have arrived are taken: the browser may have left, but its edits count."""
        with self._queue_lock:
            if self._state == ScriptRequestType.RERUN:
                self._stop_when_empty = True
            else:
                super().request_stop()

    def on_scriptrunner_yield(self) -> ScriptRequest | None:
        """Return the request that interrupts the running script, if there is one."""
        with self._queue_lock:
            request = super().on_scriptrunner_yield()
            self._move_up()
            return request

    def on_scriptrunner_ready(self) -> ScriptRequest:
        """Return what to do when no script is running."""
        with self._queue_lock:
            request = super().on_scriptrunner_ready()
            self._move_up()
            return request

    def _move_up(self) -> None:
        if self._state == ScriptRequestType.CONTINUE:
            if self._waiting:
                super().request_rerun(self._waiting.popleft())
            elif self._stop_when_empty:
                super().request_stop()


def keep_event_order() -> None:
    """Install the queue, and let callbacks run to their end. Call once."""
    config.set_option("runner.fastReruns", False)  # or a newer event would start a second run beside the first
    setattr(script_runner, "ScriptRequests", EventQueue)  # noqa: B010
    run_callbacks = SafeSessionState.on_script_will_rerun

    @wraps(run_callbacks)
    def uninterrupted(state: SafeSessionState, *arguments: Any, **options: Any) -> None:
        check_for_events = state._yield_callback  # called whenever session state is touched
        object.__setattr__(state, "_yield_callback", lambda: None)
        try:
            run_callbacks(state, *arguments, **options)
        finally:
            object.__setattr__(state, "_yield_callback", check_for_events)

    setattr(SafeSessionState, "on_script_will_rerun", uninterrupted)  # noqa: B010
