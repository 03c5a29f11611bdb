import threading

from tsunamiwarn.inputs.live.inbox import Arrival, Inbox

RECORD = Arrival("feed", "", bytes(744), 0.0)  # 1000 bytes, with its overhead.


def test_a_slow_consumer_makes_the_feed_wait_and_loses_nothing():
    inbox, sizes = Inbox(5000), []
    feed = threading.Thread(target=lambda: [inbox.put(RECORD._replace(at=i)) for i in range(50)], daemon=True)
    feed.start()
    feed.join(0.05)
    assert feed.is_alive()
    while sum(sizes) < 50:
        arrivals = inbox.take(10)
        assert arrivals[0].at == sum(sizes)
        sizes.append(len(arrivals))
    assert max(sizes) <= 5


def test_a_backlog_leaves_room_and_closing_frees_it():
    inbox = Inbox(5000)
    inbox.put(RECORD)
    backlog = threading.Thread(target=inbox.put, args=(RECORD, 0.1), daemon=True)
    backlog.start()
    inbox.put(RECORD)
    inbox.close()
    backlog.join(10)
    assert not backlog.is_alive()
    assert len(inbox.take(0)) == 2
