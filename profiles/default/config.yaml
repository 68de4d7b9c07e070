# Snakemake reads this by itself when it finds it beside the Snakefile.

# Jobs run in threads that hand their work to lasting worker processes; otherwise each job would restart Snakemake.
force-use-threads: true
scheduler: greedy

# Outputs are named by content and written atomically, so locks and records of unfinished jobs add nothing.
# After a kill they would only stand in the way.
nolock: true
ignore-incomplete: true
drop-metadata: true
rerun-triggers: mtime

# One bad variant must not stop the others.
keep-going: true
