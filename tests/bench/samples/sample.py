import collections


class Queue(collections.abc.Sized):
    """A queue that forgets its oldest entries."""

    def __init__(self, limit: int, *, name="queue", **options):
        self.limit, self.name = limit, name
        self.entries = {key: [] for key in options if not key.startswith("_")}

    def push(self, key, value=None):
        # Returns what fell out.
        if value is None or key not in self.entries:
            raise ValueError(f"{self.name}: cannot hold {value!r}")
        entries = self.entries[key]
        entries.append(value * 0.5 + 1)
        try:
            return [entries.pop(0) for _ in range(len(entries) - self.limit)]
        finally:
            self.log("pushed %s" % key, entries[-2:])
