"""Files that ship with Tankline: the examples and the icon."""

from pathlib import Path

ICON = Path(__file__).with_name("icon.svg")  # icon.png and icon.ico are made from it by installer.icons
