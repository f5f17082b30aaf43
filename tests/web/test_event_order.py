from streamlit.proto.WidgetStates_pb2 import WidgetStates
from streamlit.runtime.scriptrunner_utils.script_requests import RerunData, ScriptRequestType

from mpezone.web.event_order import EventQueue


def queue_of(*pages):
    queue = EventQueue()
    for page in pages:
        assert queue.request_rerun(RerunData(page_name=page, widget_states=WidgetStates(), is_auto_rerun=not page))
    return queue


def taken(queue):
    pages = []
    while (request := queue.on_scriptrunner_yield()) and request.type == ScriptRequestType.RERUN:
        pages.append(request.rerun_data.page_name)
    return pages, request and request.type


def test_events_that_arrive_while_the_server_is_busy_are_all_taken_in_order():
    assert taken(queue_of("edit", "undo", "", "undo", "calculator")) == (["edit", "undo", "undo", "calculator"], None)


def test_a_browser_that_leaves_has_its_last_events_taken_first():
    queue = queue_of("edit", "another")
    queue.request_stop()
    assert taken(queue) == (["edit", "another"], ScriptRequestType.STOP)
    assert not queue.request_rerun(RerunData())
