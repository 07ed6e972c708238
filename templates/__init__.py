"""The wording and layout of every draft and table."""
