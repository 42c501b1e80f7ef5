#!/bin/sh
# Prints one order: the jobs in turn, from one that the seed and the parameter choose.
turn=0
while read -r word first second; do
    case $word in
        seed) seed=$first ;;
        jobs) jobs=$first ;;
        parameter) turn=$second ;;
    esac
done
line=order at=0
while [ $at -lt "$jobs" ]; do
    line="$line $(((at + seed + turn) % jobs))" at=$((at + 1))
done
echo "$line"
