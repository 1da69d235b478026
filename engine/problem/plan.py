"""A plan: decisions only, by the indices of its Problem. Slices and days count from 0 over the whole horizon."""

from dataclasses import dataclass, field
from typing import NamedTuple

from engine.problem.fleet import Cargo, Voyage
from engine.problem.reactors import Run
from engine.problem.tanks import Switch


class PipeFlow(NamedTuple):
    pipe: int
    slice: int
    quantity: float


class Bought(NamedTuple):
    purchase: int
    slice: int
    quantity: float
    burned: float


class Shipment(NamedTuple):
    lane: int
    product: int
    slice: int  # of the source
    quantity: float


class Delivery(NamedTuple):
    order: int
    slice: int
    quantity: float


class Disposal(NamedTuple):
    location: int
    product: int
    slice: int
    quantity: float


class DesignStep(NamedTuple):
    action: str  # open, close or buy
    subject: int  # a reactor, or the location bought
    slice: int


@dataclass
class Plan:
    runs: list[Run] = field(default_factory=list)
    pipes: list[PipeFlow] = field(default_factory=list)
    purchases: list[Bought] = field(default_factory=list)
    shipments: list[Shipment] = field(default_factory=list)
    voyages: list[Voyage] = field(default_factory=list)
    cargo: list[Cargo] = field(default_factory=list)
    deliveries: list[Delivery] = field(default_factory=list)
    design: list[DesignStep] = field(default_factory=list)
    switches: list[Switch] = field(default_factory=list)
    disposals: list[Disposal] = field(default_factory=list)
