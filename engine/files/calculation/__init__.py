"""Formulas follow the edits: IronCalc calculates them, where it can be trusted."""
