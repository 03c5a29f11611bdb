"""Live feeds: SeedLink servers, watched folders and event feeds, and the archive of what they bring."""
