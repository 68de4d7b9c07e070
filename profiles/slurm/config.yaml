# quakecalc build FILE... -- --profile profiles/slurm
# Needs `pip install snakemake-executor-plugin-slurm`, and the project, the output folder and the Python environment on
# a file system that the nodes share. Add your site's slurm_account and slurm_partition to default-resources.
executor: slurm
jobs: 50
latency-wait: 60
default-resources:
  mem_mb: 2000
  runtime: 15
