"""What the browser sends to the callbacks. Anything of another shape is refused."""

from pydantic import BaseModel, Field


class Address(BaseModel):
    query: str
    opening: int


class Memory(BaseModel):
    """The server keeps nothing between requests, so each reply's memory comes back in the next."""

    ordered: list[str] = []  # the jobs that are in the queue for this visitor
    awaited: dict[str, str] = {}  # in a drag: the link that each unfinished part is solved for
    shown: dict[str, str] = {}  # a signature of what each output holds
    finished: dict[str, str] = {}  # a signature of the link for which each plot is final
    polls: int = Field(0, ge=0, le=1_000)  # how often this same question has been asked


class Request(BaseModel):
    """What the gate of assets/js/gate.mjs lets through."""

    number: int
    visitor: str = Field(pattern=r"^[A-Za-z0-9]{1,40}$")
    query: str
    typed: dict[str, str]  # text in boxes that has not been accepted
    plots: list[str]  # those in sight
    dragging: bool
    prediction: int | None  # in a lesson, the student's choice
    memory: Memory
