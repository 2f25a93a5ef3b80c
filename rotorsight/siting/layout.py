"""Moving turbines as little as possible, or lowering them, until the chosen rules are met."""

import secrets
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations

import numpy as np
import shapely

from ..assess.assessment import Assessment
from ..assess.caution import LOWEST_TIP_PASS_M
from ..assess.fleet import inherited
from ..lazy import cached_property
from ..physics.geodesy import destination, east_north_m, in_space_m, range_and_azimuth, range_and_azimuth_of
from ..physics.units import Array
from ..progress import Progress, unwatched
from ..study import edits
from ..study.model import Study
from .judge import Judge

FARTHEST_M = 30_000.0
_STEP_M, _STEP_SHARE = 15.0, 0.085  # candidates are this far apart, or this share of their distance if that is more
_CLOSER = np.linspace(-1, 1, 9)
_MOST_SWAPPED = 300


@dataclass(frozen=True)
class Proposal:
    """A changed study, with its full assessment."""

    label: str
    assessment: Assessment
    moves_m: dict[str, float] = field(default_factory=dict)
    unplaced: dict[str, str] = field(default_factory=dict)  # by id, with the reason
    remark: str = ""
    key: str = field(default_factory=lambda: secrets.token_hex(8), init=False)  # by which a screen refers to it


@cache
def _candidate_moves_m() -> list[Array]:
    """East and north, in batches from near to far."""
    rings, range_m = [], _STEP_M
    while range_m <= FARTHEST_M:
        step_m = max(_STEP_M, _STEP_SHARE * range_m)
        rings.append(east_north_m(range_m, np.linspace(0, 360, round(2 * np.pi * range_m / step_m), endpoint=False)))
        range_m += step_m
    return np.array_split(np.concatenate(rings, axis=1), 10, axis=1)


class Layout:
    """The turbines' places while they are being rearranged. One that is lifted out is in nobody's way."""

    def __init__(self, judge: Judge) -> None:
        self.judge, self.fleet = judge, judge.assessment.fleet
        self.places = np.column_stack([self.fleet.lat, self.fleet.lon])
        self.standing = np.ones(len(self.fleet), dtype=bool)
        self._space_m = in_space_m(self.fleet.lat, self.fleet.lon)

    @property
    def spacing_m(self) -> float:
        return self.judge.study.siting.spacing_m or self.judge.usual_spacing_m

    @cached_property
    def objections(self) -> Array:
        """To each turbine where the study has it."""
        found = self.judge.confirmed_objections(self.judge.assessment)
        return np.where((found == "") & ~self.judge.on_site(self.fleet.lat, self.fleet.lon), "the site boundary", found)

    def put(self, row: int, place: Array) -> None:
        self.places[row], self.standing[row] = place, True
        self._space_m[row] = in_space_m(place[:1], place[1:])[0]

    def crowded(self, lat: Array, lon: Array) -> Array:
        points_m = in_space_m(lat, lon)
        others_m, points_m = self._space_m[self.standing] - points_m[0], points_m - points_m[0]
        others_m = others_m[(np.abs(others_m) <= np.abs(points_m).max(axis=0) + self.spacing_m).all(axis=1)]
        found = np.zeros(lat.size, dtype=bool)
        for part_m in np.array_split(others_m, len(others_m) // 200 + 1):
            squares = (points_m**2).sum(axis=1)[:, None] + (part_m**2).sum(axis=1) - 2 * points_m @ part_m.T
            found |= (squares < self.spacing_m**2).any(axis=1)
        return found

    def may_be_crowded(self) -> Array:
        """A quick first sieve, in a view from one side, which only ever shortens distances."""
        points = shapely.points(np.delete(self._space_m, np.abs(self._space_m.mean(axis=0)).argmax(), axis=1))
        one, _ = shapely.STRtree(points).query(points, "dwithin", self.spacing_m)
        return np.bincount(one, minlength=len(self.fleet)) > 1

    def moved_m(self, row: int) -> float:
        lat, lon = self.places[row]
        return float(range_and_azimuth(self.fleet.lat[row], self.fleet.lon[row], lat, lon)[0])

    def _best_of(self, row: int, east_m: Array, north_m: Array, why: Counter[str]) -> Array | None:
        """The shortest of these moves that is allowed: east, north, latitude and longitude."""
        range_m, azimuth_deg = range_and_azimuth_of(east_m.ravel(), north_m.ravel())
        lat, lon = np.round(destination(self.fleet.lat[row], self.fleet.lon[row], azimuth_deg, range_m), 7)
        rows = np.flatnonzero(self.judge.on_site(lat, lon))
        if rows.size:
            found = self.judge.objections(self.fleet.take([row]).placed(lat[rows], lon[rows], self.judge.context))
            why.update(found.tolist())
            rows = rows[found == ""]
        if rows.size:
            rows = rows[~self.crowded(lat[rows], lon[rows])]
        if not rows.size:
            return None
        best = rows[range_m[rows].argmin()]
        return np.array([east_m.flat[best], north_m.flat[best], lat[best], lon[best]])

    def nearest(self, row: int) -> Array | str:
        """The nearest allowed place for a turbine that is lifted out, or why there is none."""
        if self.fleet.tip_assumed[row]:
            return "its size is missing, so no place can be confirmed"
        if np.isnan(self.fleet.ground_m[row]) and not self.judge.context.terrain:
            return "its ground height is missing, so no place can be confirmed; type one, or add terrain"
        why = Counter[str]()
        for east_m, north_m in _candidate_moves_m():
            best = self._best_of(row, east_m, north_m, why)
            if best is not None:
                step_m = max(_STEP_M, _STEP_SHARE * np.hypot(*best[:2]))
                for share in (1.2, 0.35, 0.1, 0.025):
                    east_m, north_m = np.meshgrid(*(best[:2, None] + share * step_m * _CLOSER))
                    closer = self._best_of(row, east_m, north_m, why)
                    best = best if closer is None else closer
                return best[2:]
        where = "of the site" if self.judge.study.boundaries else f"within {FARTHEST_M / 1000:g} km"
        if not why:
            return f"no part of a site boundary was found within {FARTHEST_M / 1000:g} km"
        if why[""]:
            return f"every place {where} that passes is within {self.spacing_m:,.0f} m of another turbine"
        return f"no place {where} passes; the commonest obstacle is {why.most_common(1)[0][0]}"

    def uncross(self, rows: list[int]) -> None:
        """Let like turbines swap their new places wherever that shortens the moves."""
        fleet = self.fleet
        ground_m = np.zeros(len(fleet)) if self.judge.context.terrain else np.nan_to_num(fleet.ground_m)
        doubts = fleet.size_marked, fleet.ground_marked, fleet.rotor_guessed
        sizes = np.column_stack([fleet.hub_m, fleet.rotor_m, fleet.tip_m, fleet.tower_m, ground_m, *doubts])
        start_m = in_space_m(fleet.lat, fleet.lon)
        for one, other in [*combinations(rows, 2)] * 2 if len(rows) <= _MOST_SWAPPED else ():
            crossed = (start_m[one] - start_m[other]) @ (self._space_m[one] - self._space_m[other]) < 0
            if crossed and (sizes[one] == sizes[other]).all():
                first, second = self.places[[one, other]]
                self.put(one, second)
                self.put(other, first)

    def _make_room(self, rows: list[int], staying: dict[int, str]) -> dict[int, str]:
        """Place again those that have moved too near one that stays after all. Gives the ones that found no place."""
        for row in staying:
            self.put(row, np.array([self.fleet.lat[row], self.fleet.lon[row]]))
        crowding = []
        for row in rows if staying else ():
            self.standing[row] = False
            if self.crowded(*self.places[[row]].T)[0]:
                crowding.append(row)
            else:
                self.standing[row] = True
        return self._place(crowding, unwatched)

    def _place(self, rows: list[int], progress: Progress) -> dict[int, str]:
        """Gives those that found no place, with the reasons."""
        self.standing[rows], unplaced = False, {}
        for done, row in enumerate(rows):
            progress(done / len(rows))
            found = self.nearest(row)
            if isinstance(found, str):
                unplaced[row] = found
            else:
                self.put(row, found)
        return unplaced

    def proposal(self, label: str, rows: list[int], progress: Progress = unwatched) -> Proposal:
        """Move these. One that finds no place, or whose place the full assessment does not confirm, stays as it was."""
        before, names, unplaced = self.judge.assessment, self.fleet.id, dict[str, str]()
        staying = self._place(rows, lambda share: progress(0.9 * share))
        while True:
            progress(0.9)
            unplaced |= {names[row]: why for row, why in staying.items()}
            rows = [row for row in rows if row not in staying]
            if staying := self._make_room(rows, staying):
                continue
            self.uncross(rows)
            study = edits.moved(before.study, {names[row]: tuple(self.places[row].tolist()) for row in rows})
            after = reassessed(before, study)
            found = self.judge.confirmed_objections(after)
            if not (staying := {row: f"the place found does not meet {found[row]}" for row in rows if found[row]}):
                return Proposal(label, after, {names[row]: self.moved_m(row) for row in rows}, unplaced)


def reassessed(before: Assessment, study: Study) -> Assessment:
    return Assessment(study, before, terrain=before.context.terrain)


def fix_layout(judge: Judge, progress: Progress = unwatched, only: Sequence[str] = ()) -> Proposal:
    """Greedy, so the moves are short but not provably the shortest. Proposed turbines move: all, or those named."""
    layout, fleet = Layout(judge), judge.assessment.fleet
    free = fleet.proposed & (np.isin(fleet.id, only) if only else True)
    if not free.any():
        return Proposal("", judge.assessment)
    rows = np.flatnonzero(free & (layout.objections != "")).tolist()
    passing, close = free & (layout.objections == ""), layout.may_be_crowded()
    layout.standing = ~free | (passing & ~close)
    for row in np.flatnonzero(passing & close).tolist():
        progress(0)
        if layout.crowded(fleet.lat[[row]], fleet.lon[[row]])[0]:
            rows.append(row)
        else:
            layout.standing[row] = True
    return layout.proposal("Fixed the layout", rows, progress)


def nearest_place(judge: Judge, row: int) -> Proposal:
    return Layout(judge).proposal(f"Moved {judge.assessment.fleet.id[row]} to the nearest place that passes", [row])


def lowered(judge: Judge, row: int) -> Proposal:
    """On a shorter tower, with the same rotor."""
    before, turbine, fleet = judge.assessment, judge.study.turbines[row], judge.assessment.fleet
    ceiling, rotor_m = before.ceiling, float(fleet.rotor_m[row])
    tip_m = np.floor(10 * np.minimum(ceiling.tip_m[row], fleet.tip_m[row]) - 0.01) / 10
    why = f"{ceiling.binding[row]} allows a tip of {np.floor(max(tip_m, 0)):.0f} m here, too low for this rotor"
    if np.isnan(tip_m) or fleet.tip_assumed[row]:
        why = ceiling.binding[row] if np.isnan(tip_m) else "its size is missing"
    elif tip_m >= rotor_m + LOWEST_TIP_PASS_M:
        changes = {"hub_height_m": round(float(tip_m) - rotor_m / 2, 3), "rotor_diameter_m": rotor_m}
        if inherited(judge.study, turbine, "tip_height_m") is not None:  # a guessed rotor stays a guess
            changes = ({} if fleet.size_assumed[row] else changes) | {"tip_height_m": float(tip_m)}
        after = reassessed(before, edits.replaced(judge.study, "turbines", {turbine.id: turbine.changed(**changes)}))
        why = judge.confirmed_objections(after)[row]
        if not why:
            return Proposal(f"Lowered {turbine.id} to a tip of {tip_m:g} m", after)
    return Proposal("", before, unplaced={turbine.id: why})
