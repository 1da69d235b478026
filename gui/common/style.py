"""The application's style sheet. A widget picks a look by its `role` property: title, heading, muted, card, primary."""

from string import Template

STYLE_SHEET = Template("""
QToolTip { color: $text; background: $surface; border: 1px solid $border; padding: 4px; }
QMenuBar { background: $surface; }
QMenuBar::item:selected { background: $selection; }
QToolBar { background: $surface; border: 0; border-bottom: 1px solid $border; padding: 4px 8px; spacing: 4px; }
QToolBar#commands { background: transparent; border: 0; padding: 0; spacing: 0; }
QToolBar#commands > #qt_toolbar_ext_button { padding: 0; }
QToolBar::separator { background: $border; width: 1px; margin: 4px 6px; }
QToolButton { border: 1px solid transparent; border-radius: 4px; padding: 4px 6px; background: transparent; }
QToolButton:hover, QToolButton:focus { background: $stripe; border-color: $border; }
QToolButton:checked, QToolButton:pressed { background: $selection; }
QToolButton::menu-indicator { image: none; }
QPushButton { background: $surface; border: 1px solid $border; border-radius: 4px; padding: 5px 14px; }
QPushButton:hover, QPushButton:focus { border-color: $accent; }
QPushButton:pressed, QPushButton:checked { background: $selection; }
QPushButton:default, *[role="primary"], *[role="primary"]:hover, *[role="primary"]:focus {
    background: $accent; color: $on_accent; border-color: $accent;
}
QPushButton:disabled, *[role="primary"]:disabled { background: $stripe; color: $muted; border-color: $grid; }
QLineEdit { background: $surface; border: 1px solid $border; border-radius: 4px; padding: 3px; }
QLineEdit:focus { border-color: $accent; }
QAbstractSpinBox QLineEdit, QComboBox QLineEdit { border: 0; padding: 0; }
QTableView QLineEdit { border: 2px solid $accent; border-radius: 0; padding: 0; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QListView[role="roomy"] { border: 1px solid $muted; }
QListView[role="roomy"]::item, QTreeView[role="roomy"]::item { padding: 3px 2px; }
QListView[role="roomy"]::item:selected, QTreeView[role="roomy"]::item:selected { background: $selection; color: $text; }
QStatusBar { background: $surface; border-top: 1px solid $border; }
QStatusBar::item { border: 0; }
QTableView { gridline-color: $grid; border: 1px solid $border; }
QTableView::item { padding: 0 3px; }
QTableView::item:selected { background: $selection; color: $text; }
QHeaderView { background: $stripe; }
QHeaderView::section, QTableCornerButton::section {
    background: $stripe; color: $muted; padding: 3px 6px;
    border: 0; border-right: 1px solid $grid; border-bottom: 1px solid $border;
}
QTabBar::tab { color: $muted; padding: 6px 12px; border: 0; border-bottom: 2px solid transparent; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabWidget::pane { border: 0; }
QProgressBar { background: $grid; border: 0; border-radius: 3px; max-height: 6px; }
QProgressBar::chunk { background: $accent; border-radius: 3px; }
QScrollBar { background: transparent; }
QScrollBar:vertical { width: 12px; }
QScrollBar:horizontal { height: 12px; }
QScrollBar::handle { background: $border; border-radius: 4px; margin: 2px; }
QScrollBar::handle:vertical { min-height: 28px; }
QScrollBar::handle:horizontal { min-width: 28px; }
QScrollBar::handle:hover { background: $muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }
QLabel[role="hero"] { font-size: 24pt; font-weight: 600; }
QLabel[role="title"] { font-size: 14pt; font-weight: 600; }
QLabel[role="heading"] { font-weight: 600; }
QLabel[role="muted"] { color: $muted; }
QLabel[role="error"] { color: $error; }
*[role="card"] { background: $surface; border: 1px solid $border; border-radius: 6px; }
QPushButton[role="card"]:hover, QPushButton[role="card"]:focus { border-color: $accent; }
QFrame[role="note"] { background: $note_fill; }
QFrame[role="warning"] { background: $warning_fill; }
QFrame[role="alarm"] { background: $error_fill; }
QFrame[role="scenario"] { background: $scenario_fill; }
QListWidget[role="navigation"] { background: $surface; border: 0; border-right: 1px solid $border; outline: 0; }
QListWidget[role="navigation"]::item { padding: 0 8px; margin: 0 6px; border-radius: 4px; }
QListWidget[role="navigation"]::item:hover:enabled { background: $stripe; }
QListWidget[role="navigation"]::item:selected:enabled { background: $selection; color: $text; }
""")
