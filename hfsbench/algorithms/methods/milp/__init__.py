"""The papers' mixed integer models, on OR-Tools MathOpt."""
