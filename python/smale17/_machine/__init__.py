"""The machine, its numbers and its ledger."""
