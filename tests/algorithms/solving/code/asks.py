"""A program that asks the questions in its arguments, and logs the answers."""

import socket
import sys

channel = socket.socket(fileno=3).makefile("rw")
print("a warning", file=sys.stderr)
print("evaluations 100", flush=True)
for question in sys.argv[1:]:
    print(question, file=channel, flush=True)
    print("got", channel.readline(), end="", flush=True)
