"""A genetic algorithm from DEAP. Try: hfsbench solve taillard:ta001 --algorithm deap_genetic.py:genetic"""

import random

from deap import algorithms, base, creator, tools

creator.create("Fitness", base.Fitness, weights=(-1.0,))
creator.create("Order", list, fitness=creator.Fitness)


def genetic(instance, run, size: int = 50, crossover: float = 0.8, mutation: float = 0.3):
    """Order crossover and tournaments, with the best of each generation kept. DEAP draws from `random`."""
    jobs, toolbox = instance.num_jobs, base.Toolbox()
    toolbox.register("mate", tools.cxOrdered)
    toolbox.register("mutate", tools.mutShuffleIndexes, indpb=1 / jobs)
    population = [creator.Order(random.sample(range(jobs), jobs)) for _ in range(size)]
    while True:
        for order in population:
            if not order.fitness.valid:
                order.fitness.values = (run.evaluate(order),)
        if run.done:
            return
        parents = tools.selTournament(population, size - 1, tournsize=3)
        population = tools.selBest(population, 1) + algorithms.varAnd(parents, toolbox, crossover, mutation)
