"""Users' algorithms: finding them, their fingerprints, and their way to workers that share no disk."""
