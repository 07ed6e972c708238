"""The checker for any entry: its structure, and its formulas as people write them."""
