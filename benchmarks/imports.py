"""Times an import that updates 10,000 orders: `python -m benchmarks.imports`. Exits with 1 if it misses its target."""

import random
import sys
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from engine import api
from engine.files.importing import Mapping, import_file

ORDERS, TARGET_S = 10_000, 2.0
START, DAYS = date(2027, 1, 4), 180


def write_inputs(folder: Path) -> None:
    """A saved case, and the next day's list: a tenth of its orders are gone, as many are new, and a third changed."""
    draw = random.Random(0)
    orders = [
        {
            "reference": str(4_500_000_000 + number), "location": f"Customer {draw.randrange(200)}",
            "product": f"{draw.randrange(60):08}", "period": str(START + timedelta(draw.randrange(DAYS))),
            "quantity": draw.randrange(5_000, 90_000) / 1000, "price": 1900.0, "shortage cost": 300.0, "late days": 3.0,
        }
        for number in range(ORDERS + ORDERS // 10)
    ]  # fmt: skip
    settings = {"start": str(START), "unit": "t", "currency": "EUR"}
    case = api.Case.from_rows(
        {
            "Settings": [{"setting": name, "value": value} for name, value in settings.items()],
            "Periods": [{"period": str(START + timedelta(day))} for day in range(DAYS)],
            "Products": [{"product": f"{number:08}"} for number in range(60)],
            "Locations": [{"location": f"Customer {number}"} for number in range(200)],
            "Demand": orders[:ORDERS],
        }
    )
    api.save(case, folder / "case.xlsx")
    lines = ["Sales Doc.;Ship-to;Material;Deliv. Date;Order Qty;SU"]
    for order in orders[ORDERS // 10 :]:
        is_changed = draw.random() < 1 / 3
        day = date.fromisoformat(str(order["period"])) + timedelta(5 * is_changed)
        kilos = round(1000 * float(str(order["quantity"]))) + 500 * is_changed
        lines.append(f"{order['reference']};{order['location']};{order['product']};{day:%d.%m.%Y};{kilos};KG")
    (folder / "orders.csv").write_text("\n".join(lines), "utf-8")


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        write_inputs(folder := Path(name))
        case = api.load(folder / "case.xlsx")
        started, cpu = time.perf_counter(), time.process_time()
        new, [imported] = import_file(case, folder / "orders.csv", Mapping("Demand", how="replace"))
        seconds, cpu_seconds = time.perf_counter() - started, time.process_time() - cpu
        api.save(new, folder / "case.xlsx")
        saving = time.perf_counter() - started - seconds
    print(imported.summary)
    print(f"Import: {seconds:.2f} s ({cpu_seconds:.2f} s of CPU), against {TARGET_S:g} s. Saving: {saving:.2f} s.")
    return int(seconds > TARGET_S)


if __name__ == "__main__":
    sys.exit(main())
