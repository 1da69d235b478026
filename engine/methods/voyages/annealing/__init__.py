"""Simulated annealing: its moves, its chains, and how they are cooled."""
