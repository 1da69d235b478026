"""Accounts have one name and one look on every page. Penalties are not money, and always stand apart."""

from engine.front.sheets import ACCOUNTS
from gui.charts.looks import Look, series_look
from gui.common.theme import Colours

_MONEY = [account for account in ACCOUNTS if account != "penalty"]


def account_name(account: str) -> str:
    return "Penalty (not money)" if account == "penalty" else account.capitalize()


def account_look(colours: Colours, account: str) -> Look:
    return Look(colours.error, "hatched") if account == "penalty" else series_look(colours, _MONEY.index(account))
