"""Where runs are made: Ray, the pool of workers, and the processes that they watch."""
