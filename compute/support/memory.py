"""Arrays kept between calls, in memory that is bounded in bytes."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]
# Returns the array that a name stands for, calling the function only if it has to.
Recall = Callable[[Hashable, Callable[[], Array]], Array]
# Charged for each entry's name and wrapping, so that many tiny arrays are bounded too.
OVERHEAD = 16_384


class Memory:
    """Named arrays, of which the least recently used go first. Threads may share it."""

    def __init__(self, most_bytes: int) -> None:
        self.most_bytes = most_bytes
        self._arrays: OrderedDict[Hashable, Array] = OrderedDict()
        self._bytes = 0
        self._lock = threading.Lock()

    def get(self, name: Hashable) -> Array | None:
        """Return a kept array, which counts as a use of it, or None."""
        with self._lock:
            if name in self._arrays:
                self._arrays.move_to_end(name)
            return self._arrays.get(name)

    def recall(self, name: Hashable, work: Callable[[], Array]) -> Array:
        """Return a kept array, or compute and keep it."""
        if (found := self.get(name)) is None:
            found = work()
            self.keep({name: found})
        return found

    def keep(self, arrays: Mapping[Hashable, Array]) -> None:
        """Add arrays, which must not be views of larger ones. They become read-only."""
        with self._lock:
            for name, array in arrays.items():
                if name not in self._arrays and array.nbytes + OVERHEAD <= self.most_bytes:
                    array.flags.writeable = False
                    self._arrays[name] = array
                    self._bytes += array.nbytes + OVERHEAD
            while self._bytes > self.most_bytes:
                self._bytes -= self._arrays.popitem(last=False)[1].nbytes + OVERHEAD
