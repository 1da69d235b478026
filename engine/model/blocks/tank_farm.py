"""Which product each tank of the farm has, and when it serves it. Arrays are [slice, product of the tank]."""

import numpy as np

from engine.data.calendar import INSTANT
from engine.model.blocks.common import Block, Checked, Draft, put_held
from engine.model.matrix import ABSENT, ONE, assign, spread, values_of
from engine.model.tags import Decision, Tag
from engine.problem.plan import Plan
from engine.problem.problem import shares_of
from engine.problem.tanks import FarmTank, Switch


class TankFarmBlock(Block):
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._has: dict[int, np.ndarray] = {}  # by swinging tank
        for index, tank in enumerate(draft.problem.farm):
            grid, products = draft.problem.locations[tank.location].grid, np.array(tank.products)
            in_service = grid.end > tank.clean_day + INSTANT
            for outage in tank.outages:
                in_service &= shares_of(grid, outage) == 0
            if len(products) > 1:
                serves = self._add_swinging(index, tank, in_service)
            else:
                serves = np.where(in_service, ONE, ABSENT)[:, None]
            nodes = draft.stock.node(draft.slots.of(tank.location)[:, None], products)
            for ledger, amount in ((draft.stock.room, tank.capacity), (draft.stock.heels, tank.heel)):
                ledger.add(nodes, serves, amount)
                ledger.add(nodes[:, 0], ONE, -amount)

    def _add_swinging(self, index: int, tank: FarmTank, in_service: np.ndarray) -> np.ndarray:
        """Gives the columns that say what it serves at each slice's end."""
        draft, matrix, grid = self._draft, self._draft.matrix, self._draft.problem.locations[tank.location].grid
        tag, owned = Tag(grid.start[:, None], tank.location, np.array(tank.products)), draft.owned[tank.location]
        has = self._has[index] = matrix.binaries(tag, Decision.SWITCH)
        had = np.vstack([np.where(np.arange(len(tank.products)) == 0, owned, ABSENT), has[:-1]])
        rows = matrix.equalities(np.full(len(grid), True))
        matrix.put(rows[:, None], has)
        matrix.put(rows, owned, -1.0)
        pins = [
            (pin.slice, tank.products.index(pin.product)) for pin in draft.problem.fixed_switches if pin.tank == index
        ]
        may_switch = np.repeat((grid.end > draft.problem.pinned_until_day + INSTANT)[:, None], has.shape[1], axis=1)
        for pin in pins:
            may_switch[pin] = True
        switches = matrix.columns(tag, upper=1.0, where=may_switch & (grid.start >= tank.clean_day - INSTANT)[:, None])
        for pin in pins:
            matrix.put(matrix.limit("fixed switch", index, grid.start[pin[0]], lower=1.0), switches[pin])
        matrix.relate(matrix.rows(has != ABSENT, lower=0.0), (switches, 1.0), (has, -1.0), (had, 1.0))
        # Without this a tank could shed its heel by cleaning for the product that it has.
        matrix.relate(matrix.rows(switches != ABSENT, upper=1.0), (switches, 1.0), (had, 1.0))
        for number, product in enumerate(tank.products):
            rows = matrix.rows(np.full(len(grid), True), upper=0.0)
            own = Tag(grid.start, tank.location, product)
            put_held(matrix, rows, own, switches[:, number : number + 1], grid, tank.cleaning_days)
            matrix.put(rows, has[:, number], -1.0)
        draft.money.pay("changeover", grid.period[:, None], switches, tank.switch_cost)
        serves = matrix.columns(tag, upper=1.0, where=in_service[:, None])
        rows = matrix.equalities(serves != ABSENT)
        matrix.relate(rows, (serves, 1.0), (has, -1.0))
        first_clean = np.searchsorted(grid.end, grid.start + tank.cleaning_days + INSTANT)
        switched, step = spread(np.maximum(first_clean - np.arange(len(grid)), 0))
        matrix.put(rows[switched + step], switches[switched])
        return serves

    def write(self, x: np.ndarray, plan: Plan) -> None:
        for index, has in self._has.items():
            products = np.array(self._draft.problem.farm[index].products)[values_of(x, has).argmax(axis=1)]
            before = np.append(self._draft.problem.farm[index].products[0], products[:-1])
            plan.switches += [
                Switch(index, at, int(products[at])) for at in np.flatnonzero(products != before).tolist()
            ]

    def read(self, checked: Checked, x: np.ndarray) -> None:
        for index, has in self._has.items():
            tank = self._draft.problem.farm[index]
            products = np.full(len(has), tank.products[0])
            for switch in sorted(checked.plan.switches):
                if switch.tank == index and switch.product in tank.products:
                    products[switch.slice :] = switch.product
            is_owned = values_of(x, self._draft.owned[tank.location]) > 0.5
            assign(x, has, is_owned & (products[:, None] == tank.products))
