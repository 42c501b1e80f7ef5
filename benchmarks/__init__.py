"""Speed, scale and quality measurements. Run each from the project root: python -m benchmarks.NAME"""
