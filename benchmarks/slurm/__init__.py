"""deploy/sweep.sbatch under real SLURM."""
