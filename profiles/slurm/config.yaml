# Runs each stage as a Slurm job. This works in any folder:
#
#     quakecalc build FILE... -- --profile profiles/slurm
#
# It needs `pip install snakemake-executor-plugin-slurm`. The project, the output folder and the Python environment
# must be on a file system that the nodes share. docs/commands.md says how to name your account and partition.
executor: slurm
jobs: 50
latency-wait: 60
default-resources:
  mem_mb: 2000
  runtime: 15
