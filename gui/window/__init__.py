"""The frame around the pages: menus, navigation, the start page and help."""
