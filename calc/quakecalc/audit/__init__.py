"""What a checking engineer can do with a report alone: verify, diff and explain."""
