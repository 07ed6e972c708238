"""Reading and writing the OEIS's formats."""
