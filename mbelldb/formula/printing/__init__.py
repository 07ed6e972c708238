"""A formula as a person would write it, in the OEIS's notation or in LaTeX."""
