"""One thing on the page, such as a plot: as much of it as is ready, and the jobs that it lacks."""

from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar

from components.solving.failures import translated_failure
from components.solving.results import PendingError, Results
from model.runtime.queue import Status

Value = TypeVar("Value")


@dataclass(frozen=True)
class Report:
    state: Literal["ready", "sketch", "pending", "failed"]
    progress: float = 0.0
    message: str = ""


class Part(Generic[Value]):
    def __init__(
        self,
        make: Callable[[Results], Value],
        dragging: bool = False,
        under_way: Container[str] = (),
    ) -> None:
        self._make, self._dragging, self._under_way = make, dragging, under_way
        self.update({})

    def update(self, statuses: Mapping[str, Status]) -> None:
        """Make it again, with the results that `statuses` holds."""
        self.results, self.error = Results(statuses, self._dragging, self._under_way), ""
        self.value: Value | None = None
        try:
            self.value = self._make(self.results)
        except PendingError:
            pass
        except ArithmeticError as error:
            self.error = str(error)

    def report(self, statuses: Mapping[str, Status]) -> Report:
        lacking = [statuses.get(key, Status("pending")) for key in self.results.missing]
        if message := self.error or next((each.message for each in lacking if each.message), ""):
            return Report("failed", message=translated_failure(message))
        if not lacking:
            return Report("sketch" if self.results.sketchy else "ready")
        done = self.results.found + sum(each.progress for each in lacking)
        return Report("pending", progress=done / (self.results.found + len(lacking)))
