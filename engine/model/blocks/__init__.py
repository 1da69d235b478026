"""One block for each family of rules. Blocks meet only in the ledgers."""
