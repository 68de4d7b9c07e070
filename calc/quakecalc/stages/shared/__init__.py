"""Working that several stages write alike. Nothing here is a stage, and nothing here imports one."""
