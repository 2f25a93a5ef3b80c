"""What the engine asks of a kind of installation."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar, cast

from .findings import Unit
from .rest import ResultT
from .result import SensorResult
from .topic import Topic

ValueT = TypeVar("ValueT")


class Peers:
    """The results of one revision, for what a kind works out together with its like."""

    def __init__(self, results: Sequence[SensorResult]) -> None:
        self._results = results
        self._kept: dict[Hashable, object] = {}

    def of(self, result: SensorResult) -> list[SensorResult]:
        """The others of the same kind."""
        return [other for other in self._results if type(other) is type(result) and other is not result]

    def once(self, key: Hashable, make: Callable[[], ValueT]) -> ValueT:
        if key not in self._kept:
            self._kept[key] = make()
        return cast(ValueT, self._kept[key])


class Measure(NamedTuple):
    """A figure by which layouts and mitigations are compared."""

    title: str
    unit: Unit
    more_is_better: bool | None  # None for neither
    value: float


@dataclass(frozen=True, kw_only=True)
class Kind(Generic[ResultT]):
    result: type[ResultT]
    topics: Callable[[ResultT, Peers], Iterable[Topic]]  # its checklist
    method: tuple[str, str] | None  # a heading and a few sentences, for the report
    measures: Callable[[ResultT, Peers], Iterable[Measure]] = lambda result, peers: ()  # beside its rules
