#!/bin/bash
#SBATCH --job-name=hfsbench
#SBATCH --nodes=4
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --mem-per-cpu=2G
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append
#
# Starts Ray over the allocation and runs one sweep. Activate a Python environment with hfsbench[cluster] first.
#   sbatch deploy/sweep.sbatch EXPERIMENT.toml RESULTS_FOLDER [further options of hfsbench run]
# Shortly before its time limit it requeues itself. After any requeue it does only what is missing.
set -euo pipefail

head='' workers='' roll_call='' driver='' out_of_time=''
trap 'out_of_time=yes' USR1

# As for hfsbench run, status 2 means bad input or a cluster that cannot be used.
stop() {
    echo "$*" >&2
    exit 2
}

(($# >= 2)) || stop "usage: sbatch sweep.sbatch EXPERIMENT.toml RESULTS_FOLDER [options of hfsbench run]"
experiment=$1 results=$2
shift 2
most_requeues=${MOST_REQUEUES:-50}
join_seconds=${JOIN_SECONDS:-300}
nodes=$SLURM_JOB_NUM_NODES

# The address at which the other nodes reach this one.
own_address() {
    local known address
    known=$(scontrol show node "$SLURMD_NODENAME" | sed -n 's/.*NodeAddr=\([^ ]*\).*/\1/p')
    [[ $known ]] || stop "SLURM gives no NodeAddr for $SLURMD_NODENAME."
    address=$(python3 -P -c 'import socket, sys; print(socket.gethostbyname(sys.argv[1]))' "$known" 2>/dev/null) || true
    # NodeAddr may be a name, and a node often takes its own name for 127.0.1.1, or does not know it.
    if [[ $address != "$known" && ${address:-127.} == 127.* ]]; then
        address=127.0.0.1
        if ((nodes > 1)); then
            address=$(srun --nodes=1 --ntasks=1 --exclude="$SLURMD_NODENAME" printenv SLURM_LAUNCH_NODE_IPADDR) ||
                stop "No other node could tell the address of $SLURMD_NODENAME, whose NodeAddr is $known."
        fi
    fi
    echo "$address"
}

# await_workers COUNT SECONDS: fails unless the head answers, and so many nodes have joined it, in that time.
await_workers() {
    exec timeout --kill-after=5 "$2" python3 -P - "$head_ip:$port" "$1" <<'PYTHON'
import signal, sys, time, ray

ray.init(sys.argv[1], logging_level="ERROR", log_to_driver=False)
signal.signal(signal.SIGTERM, signal.SIG_DFL)  # Ray's own handler prints a stack trace.
wanted, joined = int(sys.argv[2]), set()
while len(joined) < wanted:
    alive = {node["NodeID"]: node for node in ray.nodes() if node["Alive"] and node["Resources"].get("CPU")}
    if alive.keys() != joined:
        joined = set(alive)
        names = " ".join(sorted(node["NodeManagerHostname"] for node in alive.values()))
        print(f"{len(joined)} of {wanted} nodes joined: {names}", file=sys.stderr)
    time.sleep(0.2)
PYTHON
}

is_running() {
    kill -0 "$1" 2>/dev/null
}

# succeeds ID: waits for that process. Fails too if the head or the last worker ends first, or the time limit is near.
succeeds() {
    while is_running "$1"; do
        [[ -z $out_of_time ]] && is_running "$head" && is_running "$workers" || return 1
        sleep 0.5
    done
    wait "$1"
}

# The driver goes first, so that it stores what is finished. "ray stop" would end other jobs' Ray too.
end_all() {
    trap '' TERM USR1
    for process in $driver $roll_call $workers $head; do
        if kill "$process" 2>/dev/null; then wait "$process" || true; fi
    done
    driver='' roll_call='' workers='' head=''
    rm -rf "$scratch"
}

requeue() {
    end_all
    # Cancelling a job ends its workers too, and a requeue would undo the cancellation.
    [[ $(scontrol show job "$SLURM_JOB_ID") == *JobState=RUNNING* ]] ||
        stop "$1. SLURM does not show the job as running, so it is not requeued."
    if ((${SLURM_RESTART_COUNT:-0} >= most_requeues)); then
        stop "$1, and the sweep is not finished after $most_requeues requeues. Submit it again to go on."
    fi
    echo "$1, so job $SLURM_JOB_ID goes back in the queue." >&2
    scontrol requeue "$SLURM_JOB_ID" || stop "SLURM refused the requeue. Submit the job again to go on."
    exit 0
}

# A new token for each start. It travels in the environment, which other users cannot read.
RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=off

head_ip=$(own_address)
port=$((20000 + SLURM_JOB_ID % 10000))
# Free ports, since other jobs may have Ray on the same nodes.
node_options=(--block --object-store-memory=500000000 --min-worker-port=0 --max-worker-port=0 --dashboard-agent-listen-port=0)
node_options+=(--include-log-monitor=false) # Rows keep what a run prints.
# Ray's sockets need a short path on a local disk.
scratch=$(mktemp -d /tmp/hfsbench.XXXXXX)
trap end_all EXIT
trap 'exit 143' TERM

# Unless its HOME holds this file, a head asks the cloud metadata services who hosts it.
echo '{}' >"$scratch/ray_bootstrap_config.yaml"
export PYTHONUSERBASE=${PYTHONUSERBASE:-$HOME/.local}
# Each node has three tries: Ray gives its agents a fixed time to start, which a cold network disk can exceed.
for _ in 1 2 3; do
    HOME=$scratch ray start --head --node-ip-address="$head_ip" --port="$port" --num-cpus=0 --include-dashboard=false \
        --ray-client-server-port=$((port - 10000)) --temp-dir="$scratch" "${node_options[@]}" &
    head=$!
    # Ray writes this file once the whole head is up. Its port opens earlier, and may be another job's.
    while is_running "$head"; do
        [[ ! -s $scratch/ray_current_cluster ]] || break 2
        ((SECONDS < 300)) || break 2
        sleep 0.5
    done
done
[[ -s $scratch/ray_current_cluster ]] || stop "Ray's head did not start on $head_ip:$port."

srun --nodes="$nodes" --ntasks="$nodes" --cpus-per-task="$SLURM_CPUS_PER_TASK" \
    --export=ALL --kill-on-bad-exit=0 --wait=0 bash -c '"$@" || "$@" || "$@"' three-tries \
    ray start --address="$head_ip:$port" --num-cpus="$SLURM_CPUS_PER_TASK" "${node_options[@]}" &
workers=$!

await_workers "$nodes" "$join_seconds" &
roll_call=$!
if ! succeeds "$roll_call"; then
    [[ -z $out_of_time ]] || requeue "The time limit is near"
    stop "Not all of $SLURM_JOB_NODELIST joined Ray's head at $head_ip:$port, so the job gives its nodes back." \
        "Check that they reach that address and see this Python environment." \
        "If they need more than $join_seconds s to start, set JOIN_SECONDS."
fi
roll_call=''

hfsbench run "$experiment" --out "$results" --address "$head_ip:$port" "$@" &
driver=$!
status=0
succeeds "$driver" || status=$?
((status)) || exit 0
[[ -z $out_of_time ]] || requeue "The time limit is near"
is_running "$head" || requeue "Ray's head ended"
is_running "$workers" || requeue "All workers ended"
driver=''
# The driver may have given up on a head that hangs, or that is still ending.
(await_workers 0 60) || requeue "Ray's head does not answer"
exit "$status"
