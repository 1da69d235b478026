"""What planners also call a column or a sheet. Where the real one is absent, such a name is an error: never a guess."""

from collections.abc import Iterable

from engine.data.conversion import slots
from engine.data.schema import SHEETS
from engine.data.units import is_unit, parse_unit
from engine.files.layout.headings import ends_in, match_name

_PRICE = "cost, costs, rate, tariff, preis, prix, precio, prezzo, pris, kosten"
_COST = "price, rate, tariff, freight, kosten, fracht"
_LIMIT = "capacity, max, maximum, availability, available, throughput, kapazität"
_DAYS = "hours, weeks, time, duration, dauer, tage"
_PRODUCT = "material, item, article, sku, grade, produkt"
_STOCK = "stock, on hand, inventory, level, balance, start, dip, bestand, anfangsbestand"
_MOST, _LEAST = "max, maximum, limit, cap, upper, upper limit, ceiling", "min, minimum, lower, lower limit, floor"
_COLUMNS = {
    "Settings": {"setting": "name, key, parameter, option, property, item"},
    "Periods": {"days": f"{_DAYS}, length, länge"},
    "Products": {"shelf days": "shelf life, max age, expiry, haltbarkeit", "rest days": "rest time, settling time"},
    "Locations": {"port hours": "port time, laytime, turnaround", "port fee": "dues, port cost, port charges"},
    "Tanks": {
        "opening": _STOCK,
        "capacity": "size, volume, max, maximum, limit, kapazität, capacité, capacidad",
        "minimum": "safety stock, min stock, heel, mindestbestand",
        "holding cost": "cost, lagerkosten",
        "end minimum": "closing stock, closing, end stock",
    },
    "Tank farm": {
        "opening": _STOCK, "heel": "min, minimum, dead stock, min stock, unpumpable, bottoms",
        "switch cost": "cost", "cleaning days": f"{_DAYS}, cleaning",
    },
    "Blends": {"max share": _MOST, "min share": _LEAST, "cost": "price, kosten"},
    "Qualities": {"law": "rule, method, index, blending rule, mixing rule, blending index"},
    "Budgets": {"maximum": _MOST, "minimum": _LEAST, "used so far": "used, spent", "excess cost": "penalty"},
    "Budget use": {"supplier": "vendor, lieferant"},
    "Supply": {"quantity": "amount, volume, tonnes, tons, menge"},
    "Reactors": {
        "availability": "uptime, oee", "fixed cost per day": "fixed costs",
        "initial mode": "current mode, starting mode, start mode",
    },
    "Modes": {
        "cost per day": "cost, running cost, operating cost, opex",
        "start cost": "setup cost, changeover cost, startup cost",
        "setup days": "changeover, changeover time, changeover days, rüstzeit",
        "batch size": "batch, lot size, chargengröße",
        "min run days": "min run, minimum run, min campaign, campaign length",
    },
    "Changeovers": {"days": f"{_DAYS}, changeover", "cost": "price, kosten", "forbidden": "allowed, blocked, banned"},
    "Recipes": {
        "makes": "output, rate, production, produces, yield", "uses": "input, consumption, consumes, usage, feed",
        "cost": "price, kosten",
    },
    "Resources": {"limit per day": _LIMIT},
    "Resource use": {"per day": "use, usage, consumption, amount, quantity, rate"},
    "Outages": {"until": "to, end, end date, to date, finish, through, bis", "period": "from, start"},
    "Purchases": {"price": _PRICE, "limit per day": _LIMIT, "minimum": "moq", "supplier": "vendor, lieferant"},
    "Demand": {"price": "preis, prix, precio, prezzo, pris, netback", "shortage cost": "penalty"},
    "Lanes": {"cost": _COST, "days": _DAYS, "limit per day": _LIMIT, "product": _PRODUCT},
    "Vessels": {
        "hire per day": "hire, charter rate, day rate, tc rate", "cost per mile": "fuel cost, bunker cost",
        "free from": "available, available from, open date",
    },
    "Routes": {"cost": "price, dues, fee"},
}  # fmt: skip
_DATED = {"period": "valid from, from date, effective from", "until": "valid to, valid until, to date"}
_SHEETS = {
    "Demand": "orders, sales, forecast, sales plan, bedarf, nachfrage, aufträge",
    "Supply": "arrivals, receipts, inbound",
    "Tanks": "stock, stocks, inventory, storage, silos, lager",
    "Purchases": "purchasing, procurement, suppliers, einkauf",
    "Lanes": "transport, freight, links",
    "Outages": "maintenance, shutdowns, downtime, turnarounds, stillstände",
    "Vessels": "ships, fleet",
    "Tank farm": "tank list, single tanks, tanklager",
    "Product qualities": "quality, specs, specifications, product specs, assays",
    "Qualities": "properties, laws, blending rules",
    "Changeovers": "transitions, setups",
    "Settings": "parameters, config, options",
}


def other_word_for(heading: str, sheet: str, names: Iterable[str]) -> str | None:
    """Which of these columns the heading means in other words, or by being just its unit, such as EUR/t."""
    words = _COLUMNS.get(sheet, {}) | (_DATED if SHEETS[sheet].dated else {})
    meant = {word: name for name in reversed(list(names)) for word in words.get(name, "").split(", ") if word}
    # Short words such as `rate` and `max` end the headings of much else.
    ending = [word for word in meant if " " in word or word in ("cost", "price", "time", "capacity", "freight")]
    if word := match_name(heading, tuple(meant)) or ends_in(heading, ending):
        return meant[word]
    unit = parse_unit(heading) if is_unit(heading) else None
    kinds = [atom.kind for atom in unit.atoms] if unit and unit.below else None
    return next((name for name in dict.fromkeys(meant.values()) if slots(SHEETS[sheet].by_name[name]) == kinds), None)


def other_title_for(title: str, sheets: Iterable[str]) -> str | None:
    meant = {word: sheet for sheet in sheets for word in _SHEETS.get(sheet, "").split(", ") if word}
    return meant.get(match_name(title, tuple(meant)) or "")
