"""`cached_property` without Python 3.11's lock, which makes every instance wait for the slowest."""

import functools
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    cached_property = functools.cached_property
else:

    class cached_property(functools.cached_property):
        def __init__(self, func: Any) -> None:
            super().__init__(func)
            self.lock = nullcontext()
