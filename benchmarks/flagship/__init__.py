"""The flagship: its tuning and ablation on generated shops, and its measurement on the public sets."""
