"""Stage keys, the cache, and the only code that knows Snakemake."""
