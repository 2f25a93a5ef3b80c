"""Changes made on the map or by key, as opposed to through a form."""

from typing import Annotated, Literal

from pydantic import BaseModel, Field

from rotorsight.study import edits

from ..storage.store import Snapshot
from ..workspace import workspace
from .view import View


class Move(BaseModel):
    action: Literal["move"]
    id: str
    lat: float
    lon: float

    def perform(self, view: View) -> Snapshot:
        places = {self.id: (self.lat, self.lon)}
        return workspace().store.edit(view.study, view.stamp, f"Moved {self.id}", lambda s: edits.moved(s, places))


class Step(BaseModel):
    action: Literal["undo", "redo"]

    def perform(self, view: View) -> Snapshot:
        return workspace().store.step(view.study, view.stamp, self.action)


Gesture = Annotated[Move | Step, Field(discriminator="action")]
