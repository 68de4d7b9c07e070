"""Builds reports: runs the stages' jobs through Snakemake, caches their outputs, and replaces the issued files.

In: a request, which names project files and an output folder. `requests.py` turns it into a plan of jobs.
Out: each job's output in the folder `stages/` (`store.py`), and each finished report beside it (`publishing.py`).

Three kinds of process take part. The command starts Snakemake (`driver.py`). Snakemake's rules (`rules.py`,
`running.py`) hand the work to worker processes (`workers.py`, `tasks.py`). No other package knows Snakemake.
"""
