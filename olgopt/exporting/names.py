"""Names, labels and text that another language will take."""

import re
import unicodedata
from collections.abc import Collection, Iterable

LONGEST = 63  # GAMS's limit; it does no harm elsewhere
_SPELLED = dict(zip("ßæÆøØđĐłŁþÞðœ", "ss ae AE o O d D l L th Th d oe".split(), strict=True))  # noqa: SIM905


def greek(character: str) -> str:
    """A Greek letter's name, as in tau or Delta; otherwise nothing."""
    found = re.fullmatch(r"GREEK (\w+) LETTER (?:FINAL )?(\w+)", unicodedata.name(character, ""))
    word = found[2].lower().replace("lamda", "lambda") if found else ""
    return word.capitalize() if found and found[1] == "CAPITAL" else word


def in_ascii(text: str) -> str:
    """Without accents, with Greek letters spelled out, and with other scripts as code points."""

    def spelled(c: str) -> str:
        if c.isascii() or unicodedata.combining(c):
            return c * c.isascii()
        return _SPELLED.get(c) or greek(c) or (f"u{ord(c):04x}" if c.isalnum() else "_")

    return text if text.isascii() else "".join(map(spelled, unicodedata.normalize("NFKD", text)))


class Names:
    """Gives out legal and distinct names. Those of `first` that are legal stay as they are."""

    illegal = re.compile(r"[^A-Za-z0-9_]+")

    def __init__(
        self, first: Iterable[str], reserved: Collection[str] = (), *, ignore_case: bool = False
    ) -> None:
        self._key = str.lower if ignore_case else str
        self._taken = set(map(self._key, reserved))
        self._given: dict[str, str] = {}
        self._counts: dict[str, int] = {}
        first = list(first)
        for name in first:
            if self.legal(name) == name and self._key(name) not in self._taken:
                self[name]
        self.changed = {name: self[name] for name in first if self[name] != name}

    def __getitem__(self, name: str) -> str:
        if name not in self._given:
            self._given[name] = self.new(name)
        return self._given[name]

    def legal(self, name: str) -> str:
        name = self.illegal.sub("_", in_ascii(name))
        return (name if name[:1].isalpha() else f"x{name}")[:LONGEST]

    def new(self, wanted: str) -> str:
        """A name that nothing else has or will get."""
        name = stem = self.legal(wanted)
        while self._key(name) in self._taken:
            self._counts[stem] = self._counts.get(stem, 1) + 1
            suffix = f"_{self._counts[stem]}"
            name = stem[: LONGEST - len(suffix)] + suffix
        self._taken.add(self._key(name))
        return name


class Labels(Names):
    """The members of sets. They are written in quotes, so more is legal."""

    illegal = re.compile(r"[^A-Za-z0-9_.+-]+")

    def legal(self, name: str) -> str:
        return self.illegal.sub("_", in_ascii(name))[:LONGEST] or "_"
