"""What an installed Tankline must be able to do, on either system."""

import json
import shutil
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import xlsxwriter
from python_calamine import CalamineWorkbook

from installer.tools import require
from resources.examples import EXAMPLES, example_case

# Spaces and accents, as in many users' folders.
PROGRAMS, DOCUMENTS = "Mes programmes é", "Plan für März"
_TIME_LIMIT_S = 30
_LEAST_PICTURE_BYTES = 5000  # an empty picture is smaller
_RUSSIAN = ["Дизельное топливо", "Бензин автомобильный", "Мазут топочный", "Керосин авиационный"]
_PORTS = [["Kiel", "both", 54.33, 10.15], ["Varberg", "both", 57.11, 12.24]]
_SHEETS: dict[str, list[list]] = {
    "Settings": [["setting", "value"], ["unit", "t"]],
    "Periods": [["period", "days"], ["W1", 7]],
    "Products": [["product"], *([name] for name in _RUSSIAN)],
    "Locations": [["location", "port", "latitude", "longitude"], *_PORTS],
}
_MOVE_KIEL = (
    "import sys; from engine import api; case = api.load(sys.argv[1]); "
    "case['Locations'].set(0, 'longitude', 10.3); api.save(case, sys.argv[2])"
)


@dataclass
class Trial:
    command: Callable[..., str]  # runs the installed `tankline`
    python: Callable[..., str]  # runs its interpreter
    documents: Path
    as_seen: Callable[[Path], str]  # a path, as the installed program must be told it

    def run(self, shipped_kernels: Path, users_kernels: Path) -> None:
        script = Path(shutil.copy(Path(__file__).with_name("import_trial.py"), self.documents))
        count = int(self.python(self.as_seen(script)))
        require(count, "The installed Python finds no Tankline.")
        print(f"All {count} imports of other packages work.", flush=True)
        for name in (name for name in EXAMPLES if name != "blank"):
            self._solve_and_draw(name)
        self._require_nothing_compiled(shipped_kernels, users_kernels)
        self._read_a_code_page()
        self._calculate_formulas_and_distances()
        self._write_a_pack()
        self._roll_in_place()
        print("A code page, a formula, sea distances, a pack and rolling in place all work.", flush=True)

    def _tankline(self, *words: object) -> str:
        return self.command(*(self.as_seen(word) if isinstance(word, Path) else word for word in words))

    def _plan(self, example: str) -> Path:
        return self.documents / f"{example} plan.xlsx"

    def _solve_and_draw(self, name: str) -> None:
        case, plan, pictures = self.documents / f"{name}.xlsx", self._plan(name), self.documents / name
        self._tankline("example", name, case)
        started = time.monotonic()
        solved = json.loads(
            self._tankline("solve", case, "-o", plan, "--time-limit", _TIME_LIMIT_S, "--gap", 0.05, "--json")
        )
        seconds = time.monotonic() - started
        require(solved["status"] in ("optimal", "feasible") and not solved["problems"], f"{name} ended with {solved}")
        checked = json.loads(self._tankline("check", plan, "--json"))
        require(abs(checked["objective"] / solved["objective"] - 1) < 1e-6, f"{name} was saved as another plan.")
        self._tankline("pictures", plan, pictures)
        sizes = [picture.stat().st_size for picture in pictures.glob("*.png")]
        require(sizes and min(sizes) > _LEAST_PICTURE_BYTES, f"{name} has no pictures, or empty ones.")
        outcome = f"{solved['status']}, {solved['objective']:,.0f} in {seconds:.1f} s"
        print(f"{name}: {outcome}, {len(sizes)} pictures", flush=True)

    def _require_nothing_compiled(self, *caches: Path) -> None:
        """The program's folder is read-only, so its searches were copied to the user's cache. None may be added."""
        code = "from engine.methods import compiled; print(compiled.is_warm()); compiled.warm_up()"
        require(self.python("-c", code).strip() == "True", "The shipped searches aren't recognised as compiled.")
        before, after = ({file.relative_to(folder) for file in folder.rglob("*.nbc")} for folder in caches)
        require(before and after == before, f"The searches in use differ from those shipped: {sorted(after ^ before)}")
        print(f"All {len(before)} compiled routines came from the read-only installation.", flush=True)

    def _read_a_code_page(self) -> None:
        folder, workbook = self.documents / "code page", self.documents / "code page.xlsx"
        folder.mkdir()
        for sheet, rows in _SHEETS.items():
            (folder / f"{sheet}.csv").write_text("\n".join(";".join(map(str, row)) for row in rows), "cp1251")
        self._tankline("convert", folder, workbook)
        names = [row[0] for row in CalamineWorkbook.from_path(workbook).get_sheet_by_name("Products").to_python()]
        require(names[1:] == _RUSSIAN, f"A file in code page 1251 was read as {names}.")

    def _calculate_formulas_and_distances(self) -> None:
        workbook, edited, folder = (self.documents / name for name in ("formula.xlsx", "edited.xlsx", "formula"))
        with xlsxwriter.Workbook(workbook) as book:
            for title, rows in _SHEETS.items():
                sheet = book.add_worksheet(title)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
            book.get_worksheet_by_name("Periods").write_formula("B2", "=ROUND(Locations!D2*100,0)-1008", value=7)
        self.python("-c", _MOVE_KIEL, self.as_seen(workbook), self.as_seen(edited))
        self._tankline("distances", edited, "-o", folder)
        period, distance = (_second_line(folder / f"{sheet}.csv") for sheet in ("Periods", "Distances"))
        require(period == "W1,22", f"A formula that gives 22 after an edit was read as {period}.")
        require(150 < float(distance.split(",")[2]) < 300, f"Kiel is some 200 miles from Varberg, and not {distance}.")

    def _write_a_pack(self) -> None:
        pdf = self.documents / "pack.pdf"
        self._tankline("pack", self._plan("blending"), "-o", pdf, "--no-studies")
        require(b"DejaVuSans-Bold" in pdf.read_bytes(), "The pack isn't set in the font that the system has.")
        require((self.documents / "pulp" / "network.png").exists(), "No map with a coastline was drawn.")

    def _roll_in_place(self) -> None:
        """A workbook and a folder are each replaced in their own way."""
        start = example_case("lots")["Periods"].column("period")[1]
        folder, again = self.documents / "lots plan", self.documents / "lots rolled"
        self._tankline("convert", self._plan("lots"), folder)
        for case in (self._plan("lots"), folder):
            self._tankline("roll", case, "--to", start, "-o", case)
            self._tankline("check", case)
        self._tankline("convert", self._plan("lots"), again)
        for rolled in (folder, again):
            require(_second_line(rolled / "Periods.csv").startswith(f"{start},"), f"{rolled} wasn't rolled forward.")
        left = [*self.documents.rglob(".tankline-*")]
        require(not left, f"Saving left {left} behind.")


def _second_line(file: Path) -> str:
    return file.read_text(encoding="utf-8").splitlines()[1]
