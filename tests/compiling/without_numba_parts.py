"""Compiles a function and a leaf under a Numba that lacks a class which `_numba.parts` builds on."""

from numba.core import codegen

del codegen.JITCodeLibrary

from hfsbench._jit import jit, leaf  # noqa: E402


@leaf
def double(number):
    return 2 * number


@jit
def odd(number):
    return double(number) + 1


print(odd(3))
