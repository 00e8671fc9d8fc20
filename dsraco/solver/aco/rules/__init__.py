"""The pheromone update rules, one in each file."""
