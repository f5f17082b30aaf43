import os
import time

import pytest

from mpezone.web.state.store import KEPT_DAYS, Store, remove_abandoned_work, visitor_key


@pytest.fixture(autouse=True)
def work(tmp_path, monkeypatch):
    monkeypatch.setenv("MPEZONE_WORK", str(tmp_path / "work"))
    return tmp_path / "work"


@pytest.mark.parametrize("offered", [None, "", "short", "../" + "a" * 61, "A" * 64, 7])
def test_a_browser_without_a_proper_key_gets_a_new_one(offered):
    key = visitor_key(offered)
    assert key not in (offered, visitor_key(offered))
    assert visitor_key(key) == key


def test_visitors_have_folders_of_their_own_that_do_not_give_their_keys_away(work):
    first, second = visitor_key(None), visitor_key(None)
    Store.of_visitor(first).write("note", [1])
    assert Store.of_visitor(first).read("note") == [1]
    assert Store.of_visitor(second).read("note") is None
    assert first not in str(list(work.rglob("*")))


def test_a_damaged_file_reads_as_missing_and_a_name_is_never_a_path(work):
    store = Store(work)
    store.write_bytes("note", b"{cut")
    assert store.read("note") is None
    with pytest.raises(ValueError, match="cannot name"):
        store.part("../other")


def test_only_work_that_nobody_came_back_to_is_removed():
    gone, back = (visitor_key(None) for _ in range(2))
    long_ago = time.time() - (KEPT_DAYS + 1) * 86_400
    for key in (gone, back):
        Store.of_visitor(key).write("note", 1)
        os.utime(Store.of_visitor(key).folder, (long_ago, long_ago))
    Store.of_visitor(back)
    remove_abandoned_work()
    assert [Store.of_visitor(key).read("note") for key in (gone, back)] == [None, 1]
