"""The append-only record of everything that the engine knew and did."""
