"""Drafts and b-files of our objects."""
