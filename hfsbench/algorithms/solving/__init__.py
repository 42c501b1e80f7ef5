"""From an algorithm's name to a checked result. Only this part of `algorithms` knows all methods and plug-ins."""
