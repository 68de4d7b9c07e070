"""Other programs' models as projects: a reader per program, one neutral model, its conversion, and the writer."""
