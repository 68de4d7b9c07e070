"""What each figure shows, as plain geometry. report/figures.py draws it."""
