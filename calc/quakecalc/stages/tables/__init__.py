"""Labels and tables that read the same in every chapter. In go responses and inputs; out come a sheet's blocks."""
