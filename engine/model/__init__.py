"""The mixed-integer model: matrix, ledgers, blocks and the solver call."""
