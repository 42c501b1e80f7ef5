import random
import time

DRAWN = random.random()
_until = time.process_time() + 0.3
while time.process_time() < _until:
    pass
