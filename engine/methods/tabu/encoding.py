"""From a problem to the kernels' tables, and between schedules and plans."""

import numpy as np

from engine.methods.tabu.layout import CELL, IDLE, Tables, new_tables
from engine.methods.tabu.lines import Line
from engine.methods.tabu.stores import resource_stock, tank_stock, unlimited
from engine.methods.tabu.surroundings import Surroundings, scheduled_reactors
from engine.problem.plan import Delivery, Plan
from engine.problem.problem import Run


class Encoding:
    """If not `whole`, it leaves out the stores that no scheduled reactor touches."""

    def __init__(self, around: Surroundings, whole: bool = True) -> None:
        self.problem = problem = around.problem
        self.lines = [Line(around, index) for index in scheduled_reactors(problem)]
        places = {place for line in self.lines for place in line.places}
        self.places = sorted(places.union(problem.tanks.index, around.flows) if whole else places)
        self.resources = sorted({resource for line in self.lines for resource in line.resources})
        stock = [tank_stock(around, place) for place in self.places]
        stock += [resource_stock(around, resource) for resource in self.resources]
        kinds = [line.kinds() for line in self.lines]
        self.tables = self._empty_tables(stock, sum(len(examples) for _, examples in kinds))
        first_kind = 0
        for row, (kind, examples) in enumerate(kinds):
            self._add_reactor(row)
            self._add_kinds(row, first_kind, kind, examples)
            self._add_terms(row, around)
            first_kind += len(examples)
        self._add_scale(around)

    @property
    def fixes_counts(self) -> bool:
        """Whether most tanks must end within a day's flow of one level, so that moves should keep what is made."""
        stores = self.tables.stores[: len(self.places)]
        ends = self.tables.stock[np.arange(len(stores)), stores["slices"] - 1]
        return 2 * int((ends["high"] - ends["low"] < stores["day_rate"]).sum()) > len(stores)

    def until(self, tick: int) -> Tables:
        """The tables as if the horizon ended there: stock after it has neither limits nor costs."""
        tables = self.tables._replace(stock=self.tables.stock.copy(), terms=self.tables.terms.copy())
        ends = tick * tables.stores["slices"] // tables.positions.shape[1]
        saved = tables.stock["later_price"][np.arange(len(ends)), ends - 1]
        tables.stock["later_price"] -= saved[:, None]
        tables.stock[np.arange(tables.stock.shape[1]) >= ends[:, None]] = unlimited(1)
        rates = tables.rates[tables.positions["kind"]]
        tables.terms["price"] -= np.einsum("rtcs,rs->rtc", rates, saved[tables.stores_of])
        return tables

    def first_cells(self) -> np.ndarray:
        """Every reactor stands or, if it may not, stays in its mode."""
        cells = np.zeros(self.tables.positions.shape, CELL)
        for row, line in enumerate(self.lines):
            cells[row, : len(line.slices)] = IDLE if line.reactor.may_idle else max(1, line.initial_choice)
        return cells

    def cells(self, plan: Plan) -> np.ndarray:
        """The schedule nearest to a plan: in each slice, what runs longest."""
        cells = self.first_cells()
        rows = {line.index: row for row, line in enumerate(self.lines)}
        positions = [{time: at for at, time in enumerate(line.slices.tolist())} for line in self.lines]
        for run in sorted((run for run in plan.runs if run.reactor in rows), key=lambda run: run.days):
            row = rows[run.reactor]
            if run.slice in positions[row]:
                cells[row, positions[row][run.slice]] = self.lines[row].choices.index((run.mode, run.recipe))
        return cells

    def runs(self, cells: np.ndarray) -> list[Run]:
        runs = []
        for row, line in enumerate(self.lines):
            held = line.initial_choice
            positions = self.tables.positions[row, : len(line.slices)].tolist()
            for (_, time, kind), cell in zip(positions, cells[row].tolist(), strict=False):
                if cell != IDLE:
                    days = float(self.tables.steps["days"][kind, held, cell])
                    mode, recipe = line.choices[cell]
                    runs.append(Run(line.index, time, mode, recipe, days))
                    held = cell
        return runs

    def plan(self, cells: np.ndarray) -> Plan:
        """The whole plan, where the schedule fixes all flows."""
        orders = self.problem.orders
        due = zip(orders.period.tolist(), orders.quantity.tolist(), strict=True)
        deliveries = [Delivery(order, period, quantity) for order, (period, quantity) in enumerate(due) if quantity]
        return Plan(runs=self.runs(cells), deliveries=deliveries)

    def _empty_tables(self, stock: list[np.ndarray], kinds: int) -> Tables:
        lines = self.lines
        ticks = max(len(line.available) for line in lines)
        tables = new_tables(
            reactors=len(lines),
            ticks=ticks,
            kinds=kinds,
            choices=max(len(line.choices) for line in lines),
            own_stores=max(line.rates.shape[2] for line in lines),
            stock_shape=(len(stock), max(map(len, stock), default=0)),
        )
        tables.scale["ticks"], tables.scale["reach"] = ticks, _reach(tables.terms.shape[2])
        tables.stores["carry"][: len(self.places)] = 1.0
        for store, slices in enumerate(stock):
            tables.stock[store, : len(slices)], tables.stores["slices"][store] = slices, len(slices)
        return tables

    def _add_reactor(self, row: int) -> None:
        tables, line = self.tables, self.lines[row]
        slices, ticks = len(line.available), tables.positions.shape[1]
        stores = [self.places.index(place) for place in line.places]
        stores += [len(self.places) + self.resources.index(resource) for resource in line.resources]
        first_choice = IDLE if line.reactor.may_idle else 1
        lock = line.first_position(line.reactor.first_change_day)
        counts = (len(line.slices), slices, len(line.choices), first_choice, len(stores))
        tables.reactors[row] = (*counts, line.initial_choice, lock, _reach(len(line.choices)))
        tables.position_at[row] = np.searchsorted(line.slices, np.arange(ticks + 1) * slices // ticks)
        tables.stores_of[row, : len(stores)] = stores
        for choice, own in np.argwhere(line.rates.any(axis=0)):
            tables.touches[row, choice] |= np.int64(1) << (own & 63)

    def _add_kinds(self, row: int, first_kind: int, kinds: np.ndarray, examples: list[int]) -> None:
        line = self.lines[row]
        positions = self.tables.positions[row, : len(line.slices)]
        positions["slice"], positions["kind"] = line.slices, first_kind + kinds
        positions["discount"] = self.problem.discount[line.periods]
        _, choices, stores = line.rates.shape
        for kind, position in enumerate(examples, first_kind):
            self.tables.steps[kind, :choices, :choices] = line.steps(position)
            self.tables.rates[kind, :choices, :stores] = line.rates[line.periods[position]]

    def _add_terms(self, row: int, around: Surroundings) -> None:
        line = self.lines[row]
        prices = np.zeros((len(line.slices), len(line.places)))
        for own, place in enumerate(line.places):
            stock = self.tables.stock[self.tables.stores_of[row, own], line.slices]
            prices[:, own] = stock["holding"] + stock["later_price"] - around.at(*place).value[line.slices]
        self.tables.terms[row, : len(line.slices), : len(line.choices)] = line.terms(prices)

    def _add_scale(self, around: Surroundings) -> None:
        tables = self.tables
        flow, count = np.zeros((2, len(tables.stores)))
        constant = (
            around.constant + (tables.stock["inflow"] * (tables.stock["holding"] + tables.stock["later_price"])).sum()
        )
        for row, line in enumerate(self.lines):
            sizes = np.abs(line.rates) * line.available.max()
            stores = tables.stores_of[row, : sizes.shape[2]]
            flow[stores] += sizes.sum(axis=(0, 1))
            count[stores] += (sizes > 0).sum(axis=(0, 1))
            constant += line.deviation[: line.slices[0] if len(line.slices) else None, line.initial_choice].sum()
        tables.stores["day_rate"] = np.where(flow > 0, flow / np.maximum(1, count), 1.0)
        tables.scale["constant"], tables.scale["recovery"] = constant, self.problem.recovery
        tables.scale["changeover"] = self._typical_step()

    def _typical_step(self) -> float:
        """The money by which breaches are weighed: a mean changeover, unless choices differ by far more in a slice."""
        steps = self.tables.steps
        costs = np.abs(steps["cost"][(steps["changes"] > 0) & (steps["fault"] == 0)])
        spreads = [0.0]
        for row, line in enumerate(self.lines):
            first_choice = self.tables.reactors["first_choice"][row]
            terms = self.tables.terms[row, : len(line.slices), first_choice : len(line.choices)]
            if terms.size:
                slice_costs = terms["price"] * line.available[line.slices, None] + terms["deviation"]
                spreads.append(slice_costs.std(axis=1).mean())
        return float(max(costs.mean() if len(costs) else 0.0, 0.2 * max(spreads))) or 1.0


def _reach(choices: int) -> int:
    """How far a move carries a run. The more modes a reactor has, the longer until it returns to one."""
    return int(np.clip(5 * choices - 25, 15, 30))
