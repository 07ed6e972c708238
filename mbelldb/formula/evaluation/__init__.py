"""The evaluator: exact numbers, power series and balls, within a budget of work."""
