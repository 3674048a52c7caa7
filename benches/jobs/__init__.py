"""One module a benchmark job, each with `run(bench)`."""
