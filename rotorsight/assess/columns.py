"""Tables held as one array a column."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from ..physics.units import Array


@dataclass(frozen=True, eq=False)
class Columns:
    """Every field of a subclass is an array whose first axis is the row."""

    def _arrays(self) -> list[Array]:
        return [getattr(self, field.name) for field in fields(self)]

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def take(self, rows: Array | slice | list[int]) -> Self:
        return type(self)(*(array[rows] for array in self._arrays()))

    @classmethod
    def gathered(cls, parts: list[tuple[Array, Self]]) -> Self:
        """One table from parts, each given with the row numbers that it fills."""
        order = np.argsort(np.concatenate([rows for rows, _ in parts]), kind="stable")
        columns = zip(*(part._arrays() for _, part in parts), strict=True)
        return cls(*(np.concatenate(column)[order] for column in columns))
