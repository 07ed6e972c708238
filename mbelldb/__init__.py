"""A database of m-Bell and m-Stirling numbers."""
