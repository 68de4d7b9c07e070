"""From the typed strengths and the bars to a frame with plastic hinges. Start with `hinge_job.py`."""
