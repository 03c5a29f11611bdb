"""From a drafted bulletin to the centres: the release policy, the outbox and its couriers."""
