"""Blocks whose clocks depend on each other, stepped event by event.

All runs take their next event together. Arrays have a row per block and a column per run.
"""

from collections.abc import Mapping

import numpy as np

from .._diagram import Block, Diagram, Node, groups
from ._draws import Dice, stream_key, uniforms
from ._independent import Stops, joined

_SAME_MOMENT = 1e-7  # hours: clocks that were summed in different orders agree to far less


class _Duty:
    """Which members of a standby group run, and which wait."""

    def __init__(self, group: Diagram, seed: int, width: int) -> None:
        self.group = group
        self.on = np.zeros((len(group.members), width), bool)
        self.on[: group.k] = True
        self.waiting = ~self.on
        self.starts = np.zeros(self.on.shape, int)
        self.keys = [stream_key(seed, member.blocks[0].name, "start") for member in group.members]

    def keep(self, columns: np.ndarray) -> None:
        self.on, self.waiting = self.on[:, columns], self.waiting[:, columns]
        self.starts = self.starts[:, columns]


class Coupled:
    """The state of one part of a diagram. With `pause`, nothing ages while the part is down."""

    def __init__(
        self, part: Node, dice: Mapping[str, Dice], runs: np.ndarray, seed: int, pause: bool
    ) -> None:
        self.part, self.runs, self.pause = part, runs, pause
        self.dice = [dice[block.name] for block in part.blocks]
        self.row = {block.name: row for row, block in enumerate(part.blocks)}
        self.duties = [_Duty(g, seed, len(runs)) for g in groups(part) if g.kind == "standby"]
        self.pieces: list[list[Stops]] = [[] for _ in self.dice]
        shape = (len(self.dice), len(runs))
        self.local, self.now = np.arange(len(runs)), np.zeros(len(runs))
        self.up, self.cycle = np.ones(shape, bool), np.zeros(shape, int)
        firsts = [own.first_run_time(runs) for own in self.dice]
        self.left = np.array([hours for hours, _ in firsts])  # running hours to the next stop
        self.planned = np.array([planned for _, planned in firsts])
        self.back = np.zeros(shape)  # when a block that is down returns
        self.due = np.array([np.full(len(runs), own.first_date) for own in self.dice])

    def stops(self, horizon: float) -> dict[str, Stops]:
        """Run to the horizon and return the stops of each block."""
        while len(self.local):
            self._step(horizon)
        found = {name: joined(self.pieces[row]) for name, row in self.row.items()}
        return {name: s._replace(end=np.minimum(s.end, horizon)) for name, s in found.items()}

    def _step(self, horizon: float) -> None:
        running = self._running()
        worn_out = np.where(running, self.now + self.left, np.inf)
        when = np.where(self.up, np.minimum(worn_out, self.due), self.back)
        # All that falls due at one moment happens before any spare starts or any clock pauses.
        acting = when <= when.min(axis=0) + _SAME_MOMENT
        then = np.minimum(np.where(acting, when, 0.0).max(axis=0), horizon)
        self.left = np.maximum(self.left - running * (then - self.now), 0.0)
        self.now = then
        if not (going := then < horizon - _SAME_MOMENT).all():
            self._keep(np.flatnonzero(going))
            acting = acting[:, going]
        stopping = acting & self.up
        self.up |= acting
        for row in np.flatnonzero(stopping.any(axis=1)):
            hit = np.flatnonzero(stopping[row])
            self._stop(
                int(row), hit, self.planned[row, hit] | (self.due[row, hit] <= self.now[hit])
            )
        while any([self._dispatch(duty) for duty in self.duties]):  # noqa: C419 - all must act
            pass

    def _running(self) -> np.ndarray:
        running = self.up & self._works(self.part) if self.pause else self.up.copy()
        for duty in self.duties:
            for member, on in zip(duty.group.members, duty.on, strict=True):
                running[self._rows(member)] &= on
        return running

    def _rows(self, node: Node) -> slice:
        blocks = node.blocks
        return slice(self.row[blocks[0].name], self.row[blocks[-1].name] + 1)

    def _works(self, node: Node) -> np.ndarray:
        if isinstance(node, Block):
            return self.up[self.row[node.name]]
        return np.sum([self._works(member) for member in node.members], axis=0) >= node.k

    def _stop(self, row: int, columns: np.ndarray, planned: np.ndarray) -> None:
        """Take one block down in some runs, and draw what follows its return."""
        dice, runs, now = self.dice[row], self.runs[self.local[columns]], self.now[columns]
        cycle = self.cycle[row, columns]
        back = now + dice.down_time(runs, cycle, planned)
        self.pieces[row].append(Stops(self.local[columns], now, back, planned))
        self.up[row, columns], self.back[row, columns] = False, back
        self.cycle[row, columns] = cycle + 1
        self.left[row, columns], self.planned[row, columns] = dice.run_time(runs, cycle + 1)
        self.due[row, columns] = dice.next_date(self.due[row, columns], now, back)

    def _dispatch(self, duty: _Duty) -> bool:
        """Start members until k run; return whether a start failed, which calls for another try."""
        works = np.array([self._works(member) for member in duty.group.members])
        duty.on &= works
        duty.waiting &= works
        for place in range(len(works)):
            short = duty.on.sum(axis=0) < duty.group.k
            called = np.flatnonzero(short & works[place] & ~duty.on[place])
            failed = self._fail_to_start(duty, place, called[duty.waiting[place, called]])
            duty.on[place, called] = True
            duty.on[place, failed] = False
            if len(failed):
                return True
        duty.waiting = works & ~duty.on
        return False

    def _fail_to_start(self, duty: _Duty, place: int, columns: np.ndarray) -> np.ndarray:
        if not (len(columns) and duty.group.fail_to_start):
            return columns[:0]
        luck = uniforms(
            duty.keys[place], self.runs[self.local[columns]], duty.starts[place, columns]
        )
        duty.starts[place, columns] += 1
        columns = columns[luck < duty.group.fail_to_start]
        own = self._rows(duty.group.members[place])
        rows = own.start + self.up[own, columns].argmax(axis=0)
        fallible = np.array([not self.dice[row].perfect for row in rows], bool)
        for row in np.unique(rows[fallible]):
            hit = columns[rows == row]
            self._stop(int(row), hit, np.zeros(len(hit), bool))
        return columns[fallible]

    def _keep(self, columns: np.ndarray) -> None:
        for name in ("local", "now", "up", "cycle", "left", "planned", "back", "due"):
            setattr(self, name, getattr(self, name).take(columns, axis=-1))
        for duty in self.duties:
            duty.keep(columns)
