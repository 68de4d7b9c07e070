"""The report as HTML: steps, tables, symbols and the templates that arrange them."""
