"""Printing what a stranger's file says."""


def show(text: str) -> None:
    """Control characters could rewrite what the terminal has already shown, and a new line could forge a verdict."""
    print("".join(letter if letter.isprintable() else " " for letter in text))
