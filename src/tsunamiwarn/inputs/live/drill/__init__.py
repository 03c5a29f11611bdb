"""A SeedLink server that plays recorded or synthetic data, for drills and tests."""
