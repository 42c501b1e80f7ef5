from pathlib import Path

from words import WORD

print(WORD, Path("data/order.txt").read_text())
