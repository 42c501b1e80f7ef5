"""The golden results on 64-bit ARM, under emulation."""
