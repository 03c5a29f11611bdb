"""From a solution and the shaking at the coast to a level for each coastal zone."""
