"""The breaks, missions or periods of a plan, by number and by name."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from genetic import InputError, unknown_name
from problems.fields import spelling_of


@dataclass(frozen=True)
class Periods:
    """One for each of the `names`, which may be None. Their numbers count from `first`."""

    word: str
    names: Sequence[str | None]
    first: int = 1

    def __len__(self) -> int:
        return len(self.names)

    def numbered(self, index: int) -> str:
        """As in "break 4"."""
        return f"{self.word} {self.first + index}"

    def label(self, index: int) -> str:
        """As in "break 4 (Apr)"."""
        return f"{self.word} {self._tag(index)}"

    def labels(self) -> list[str]:
        """That of each."""
        return [self.label(index) for index in range(len(self))]

    def span(self, first: int, last: int) -> str:
        """As in "breaks 1 (Jan) to 3 (Mar)"."""
        if first == last:
            return self.label(first)
        return f"{self.word}s {self._tag(first)} to {self._tag(last)}"

    def ticks(self) -> list[str]:
        """For an axis: each one's name if that is its own, and otherwise its number."""
        numbers = [str(self.first + index) for index in range(len(self))]
        ticks = [self.own_name(index) or number for index, number in enumerate(numbers)]
        return ticks if len(set(ticks)) == len(ticks) else list(map(self._tag, range(len(self))))

    def own_name(self, index: int) -> str | None:
        """Its name, unless another has that too."""
        name = self.names[index]
        return name if name and self._namesakes[spelling_of(name)] == 1 else None

    def reference(self, index: int) -> int | str:
        """What a rule should call it: its name, or its number, or both words where that is in doubt."""
        number, name = self.first + index, self.own_name(index)
        if name and not any(map(str.isdecimal, name)):
            return name
        return self.numbered(index) if str(number) in self._spellings else number

    def index_of(self, given: int | str) -> int:
        """Where a number or a name points. A number may lie outside, and the caller judges that."""
        named = [n for n, name in enumerate(self._spellings) if name == spelling_of(str(given))]
        if isinstance(given, int):
            index = given - self.first
            if named and index not in named and 0 <= index < len(self):
                raise InputError(
                    f"could be {self.label(index)} or {self.label(named[0])}; "
                    f"write {self.numbered(index)!r} or {self.numbered(named[0])!r}"
                )
            if index in named or not named:
                return index
        digits = spelling_of(str(given)).removeprefix(self.word)
        if digits.isdecimal() and not (named and digits == str(given)):
            return int(digits) - self.first
        if len(named) > 1:
            raise InputError(f"could be {' or '.join(map(self.label, named[:2]))}; give its number")
        if not named:
            known = dict.fromkeys(filter(None, self.names))
            raise InputError(
                unknown_name(self.word, given, known) + "; give a number" * (not known)
            )
        return named[0]

    def _tag(self, index: int) -> str:
        return str(self.first + index) + (f" ({name})" if (name := self.names[index]) else "")

    @cached_property
    def _spellings(self) -> list[str | None]:
        return [name and spelling_of(name) for name in self.names]

    @cached_property
    def _namesakes(self) -> Counter[str | None]:
        return Counter(self._spellings)
