"""A run of the suite: options, the pytest plugin, baselines and the journal."""
