"""The working, tables and figures of the pushover chapter. Nothing here changes a result."""
