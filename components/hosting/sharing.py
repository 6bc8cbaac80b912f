"""What server processes share through Redis, if there is one: results, and who runs which job."""

import logging
import os
import time
from typing import Any

from flask_caching.backends import RedisCache

from components.kit.errors import UserError

logger = logging.getLogger("subsetlab")
SHARED_SECONDS = 3600
REST_SECONDS = 10
# A job that nobody has asked about for so long is dropped.
PATIENCE_SECONDS = 5
MOST_ELSEWHERE = 20


class _Redis(RedisCache):
    def __init__(self, client: Any) -> None:
        super().__init__(client, key_prefix="subsetlab:", default_timeout=SHARED_SECONDS)
        self._client = client

    def add(self, key: str, value: Any, timeout: Any = None) -> bool:
        """Claim a name and set its expiry in one command, so that no claim is left for good."""
        name, dump = f"{self.key_prefix}{key}", self.serializer.dumps(value)
        return bool(self._client.set(name, dump, nx=True, ex=timeout or SHARED_SECONDS))


class Shared:
    """Redis, if `SUBSETLAB_REDIS_URL` names one. While it is away, every call finds nothing."""

    _redis: RedisCache | None = None
    _resting_until = 0.0

    def connect(self) -> None:
        """Read the environment."""
        if not (url := os.environ.get("SUBSETLAB_REDIS_URL")):
            return
        try:
            import redis
            from redis.backoff import NoBackoff
            from redis.retry import Retry

            patience = {"socket_timeout": 0.5, "socket_connect_timeout": 0.5}
            client = redis.Redis.from_url(url, retry=Retry(NoBackoff(), 0), **patience)
        except ImportError:
            raise UserError('SUBSETLAB_REDIS_URL needs an extra: pip install ".[server]"') from None
        except ValueError:
            example = "redis://localhost:6379/0"
            raise UserError(f"SUBSETLAB_REDIS_URL must look like {example}.") from None
        self._redis = _Redis(client)

    def call(self, operation: str, *arguments: Any) -> Any:
        """Return the result of a cache operation, or None without Redis."""
        if self._redis is None or time.monotonic() < self._resting_until:
            return None
        try:
            return getattr(self._redis, operation)(*arguments)
        except Exception as error:
            logger.warning("Redis is not answering (%s). Computing without it.", error)
            self._resting_until = time.monotonic() + REST_SECONDS
            return None


shared = Shared()


def wish(who: str, job: str) -> None:
    """Say which job a visitor waits for now, or "" for none."""
    shared.call("set", f"wish:{who}", job, PATIENCE_SECONDS)


def claim(job: str, who: str) -> bool:
    """Claim a job for this process. If another has it, add the visitor to those who wait there."""
    if shared.call("add", f"job:{job}", None, PATIENCE_SECONDS) is not False:
        return True
    latest = [*dict.fromkeys([who, *(shared.call("get", f"waiting:{job}") or [])])][:MOST_ELSEWHERE]
    shared.call("set", f"waiting:{job}", latest, PATIENCE_SECONDS)
    return False


def report(job: str, fraction: float | None) -> None:
    """Renew a claim, with the job's progress."""
    shared.call("set", f"job:{job}", fraction, PATIENCE_SECONDS)


def progress(job: str) -> float | None:
    """Return the progress of another process's job."""
    return shared.call("get", f"job:{job}")


def release(job: str) -> None:
    """Give up a claim."""
    shared.call("delete", f"job:{job}")


def is_wanted(job: str, here: list[str]) -> bool:
    """Tell whether anyone waits for a job. A visitor may have told any process that they left."""
    elsewhere = shared.call("get", f"waiting:{job}") or []
    is_here = any(shared.call("get", f"wish:{who}") in (job, None) for who in here)
    return is_here or any(shared.call("get", f"wish:{who}") == job for who in elsewhere)
