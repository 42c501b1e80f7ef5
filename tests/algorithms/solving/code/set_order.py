import sys

print(*set(sys.argv[1:]))
