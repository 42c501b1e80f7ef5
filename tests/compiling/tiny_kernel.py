"""A function that compiles in a moment."""


def triple(number):
    return 3 * number
