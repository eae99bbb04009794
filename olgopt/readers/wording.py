"""Help with the sentences that say what was read."""

from collections.abc import Collection, Iterable


def listed(labels: Iterable[object], most: int = 12) -> str:
    texts = [str(label) for label in labels]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if texts[most:] else "")


def period(years: Collection[int]) -> str:
    return f"from {min(years)} to {max(years)}" if min(years) < max(years) else f"in {min(years)}"
