"""The formula language: one text is parsed, tested, and printed."""
