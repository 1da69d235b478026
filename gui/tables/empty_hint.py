"""What belongs in a table, said on it for as long as it is empty."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from engine.front.sheets import PLAN_SHEETS, SHEETS
from gui.common.widgets import column
from gui.tables.grid_view import GridView
from gui.tables.matrix_model import MatrixModel

_EXAMPLES = {
    "Periods": "Generate periods makes them from a start date and a pattern, such as 12 months.",
    "Products": "For example: crude, diesel, resin A.",
    "Locations": "One plant is enough to begin with.",
    "Tanks": "For example: the plant stores up to 500 of resin A, and opens with 120.",
    "Reactors": "Name a reactor here, then list its Modes, and in Recipes what each mode makes.",
    "Modes": "For example: reactor R1 has the modes light and heavy.",
    "Recipes": "For example: in mode light, R1 makes 40 of resin A, and on a second row uses 45 of monomer.",
    "Purchases": "For example: monomer can be bought at the plant for 900, up to 60 a day.",
    "Demand": "For example: Lyon orders 80 of resin A in March. By period shows it as a grid.",
    "Lanes": "For example: from the plant to Lyon costs 25 and takes 2 days.",
    "Tank farm": "For example: T103 holds up to 22,000 of one crude, and swings to others, as Troll; Tia Juana.",
    "Blends": "Give a mode a product under blends, and a rate, in Modes. Then list its components here.",
    "Product qualities": "For example: gasoil has a sulphur value of 0.1, and fuel oil a sulphur maximum of 0.5.",
    "Qualities": "For example: viscosity, in cSt, mixes by the law viscosity.",
    "Budgets": "For example: CO2, with a maximum of 90,000. Budget use says what it counts.",
    "Budget use": "For example: CO2 counts what is made at the plant, with a factor of 0.4.",
    "Aboard": "For example: Ada has 5,300 of pulp on board. In Vessels, give the port that it is bound for, and when.",
    "Fixed cargo": "For example: on day 6, Ada loads exactly 4,000 of pulp at Husum.",
    "Fixed design": "For example: open reactor R2 in January 2029. The action none rules a decision out.",
    "Import mappings": "File > Import a table fills this sheet.",
    "Fixed runs": "Pin runs in the reactor chart, or with Plan > Pin up to a date.",
    "Fixed voyages": "Pin voyages in the vessel chart, or with Plan > Pin up to a date.",
    "Scenarios": "For example: High demand, Demand, quantity, 1.2. Or choose New scenario in the tool bar, and edit.",
}


class EmptyHint(QLabel):
    def __init__(self, view: GridView) -> None:
        super().__init__(alignment=Qt.AlignmentFlag.AlignCenter, wordWrap=True)
        self._grid = view.grid
        self.setProperty("role", "muted")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        view.viewport().setLayout(column(self, margin=60))
        self._grid.refreshed.connect(self._update)

    def _update(self) -> None:
        sheet = self._grid.sheet
        if isinstance(self._grid, MatrixModel):
            lines = ["The matrix has a row and a column for each mode. List the reactor's Modes first."]
        elif len(self._grid.rows.shown):
            lines = ["No row passes the filter."]
        elif sheet in PLAN_SHEETS:
            lines = [SHEETS[sheet].help, "A solve fills this sheet."]
        else:
            lines = [SHEETS[sheet].help, _EXAMPLES.get(sheet, ""), "Type in the first row, or paste rows from Excel."]
        self.setText("\n\n".join(filter(None, lines)))
        self.setVisible(self._grid.filled_rows == 0)
