def swapped(order, rng):
    first, second = rng.choice(len(order), 2, replace=False)
    order = order.copy()
    order[[first, second]] = order[[second, first]]
    return order
