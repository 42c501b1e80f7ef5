#!/bin/sh
# Shows its request as its cause of failure.
echo "order 0 2 1"
cat >&2
exit 3
