"""Running a task over a corpus: on local cores or Ray, in shards, so that it can resume."""
