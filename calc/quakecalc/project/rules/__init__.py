"""The rules that tie one key of a project file to another."""
