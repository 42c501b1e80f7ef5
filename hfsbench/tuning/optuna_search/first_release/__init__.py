"""The search of release 0.1.0. Only the studies that began with it use it, so it must never change what it does."""
