"""Functions that tell what their annotated parameters were given."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from enum import Enum


class Colour(Enum):
    RED = "red"


@dataclass
class Point:
    x: int
    y: float


def cells(name: str, count: int, flag: bool, limit: float | None, items: list[int]) -> str:
    return repr((name, count, flag, limit, items))


def add(a: int, b: int = 10) -> int:
    return a + b


def mirror(point: Point) -> Point:
    return Point(-point.x, point.y)


def exact(amount: Decimal, colour: Colour) -> str:
    return f"{amount} {colour.name}"


def text_length(text: str) -> int:
    return len(text)


def byte_length(content: bytes) -> int:
    return len(content)


def kind(value: object) -> str:
    return type(value).__name__
