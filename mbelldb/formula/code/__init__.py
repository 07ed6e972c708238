"""A formula as a program in PARI/GP or Python."""
