"""The file formats of benchmark sets, and our own JSON: a module each, which `detection` tells apart."""
