"""Help with the sentences that say what was read."""

from collections.abc import Iterable


def listed(labels: Iterable[object], most: int = 12) -> str:
    texts = [str(label) for label in labels]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if texts[most:] else "")
