"""A script that takes the place of an agent of Ray. It ends when its raylet has."""

import os
import time

if __name__ == "__main__":
    raylet = os.getppid()
    while os.getppid() == raylet != 1:
        time.sleep(0.5)
