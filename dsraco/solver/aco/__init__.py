"""Ant colony optimization, compiled: construction, the operators, selection and pheromone."""
