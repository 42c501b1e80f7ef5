"""The flagship: annealing from both ends of the order, then two searches on whole schedules."""
