import shutil
import socket
import subprocess

import pytest
import redis

from components.hosting import cache, sharing
from tests.harness import eventually, missing


def test_a_full_store_drops_only_its_oldest():
    store = cache.Store(100)
    for number in range(250):
        store.set(str(number), number)
        kept = [at for at in range(250) if store.get(str(at)) == at]
        assert min(number + 1, 100) <= len(kept) <= 101
        assert kept == list(range(number + 1))[-len(kept) :]


@pytest.fixture
def url(monkeypatch, tmp_path):
    if not shutil.which("redis-server"):
        missing("redis-server")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]

    def answers():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as server:
        try:
            eventually(answers, 10)
            monkeypatch.setenv("SUBSETLAB_REDIS_URL", address := f"redis://127.0.0.1:{port}/0")
            yield address
        finally:
            server.kill()


@pytest.mark.server
def test_a_claim_is_exclusive_and_expires_though_the_connection_is_lost(url, monkeypatch):
    first, second = sharing.Shared(), sharing.Shared()
    first.connect()
    second.connect()
    send = redis.Redis.execute_command

    def send_and_lose(client, *command, **options):
        send(client, *command, **options)
        raise redis.ConnectionError

    with monkeypatch.context() as patch:
        patch.setattr(redis.Redis, "execute_command", send_and_lose)
        assert first.call("add", "job", -1.0, 60) is None
    assert 0 < redis.Redis.from_url(url).ttl("subsetlab:job") <= 60
    assert second.call("add", "job", 0.5, 60) is False
    assert second.call("get", "job") == -1.0
    assert second.call("add", "other", 0.5, 60) is True
