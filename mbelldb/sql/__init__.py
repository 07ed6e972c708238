"""Read-only SQL in which integers are exact at any size."""
