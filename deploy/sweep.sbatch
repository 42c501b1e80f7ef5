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
# Starts Ray over the allocation and runs one sweep, with an installation of hfsbench[cluster] on the PATH:
#   sbatch deploy/sweep.sbatch EXPERIMENT.toml RESULTS_FOLDER [further options of hfsbench run]
# Shortly before its time limit it requeues itself. After any requeue it does only what is missing.
set -euo pipefail

if (($# < 2)); then
    echo "usage: sbatch sweep.sbatch EXPERIMENT.toml RESULTS_FOLDER [options of hfsbench run]" >&2
    exit 2
fi
experiment=$1 results=$2
shift 2
most_requeues=${MOST_REQUEUES:-50}

# A new token for each start. It travels in the environment, which other users cannot read.
RAY_AUTH_TOKEN=$(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
export RAY_AUTH_TOKEN RAY_AUTH_MODE=token RAY_USAGE_STATS_ENABLED=0 RAY_USAGE_STATS_REPORT_URL=off

# This script runs on the first node. Its name gives its address on the cluster's own network.
head_name=$(scontrol show hostnames "$SLURM_JOB_NODELIST" | sed -n 1p)
head_ip=$(python3 -c 'import socket, sys; print(socket.gethostbyname(sys.argv[1]))' "$head_name")
port=$((20000 + SLURM_JOB_ID % 10000))
# Ray's sockets need a short path on a local disk.
scratch=$(mktemp -d /tmp/hfsbench.XXXXXX)
# Free ports, since other jobs may have Ray on the same nodes.
node_options=(--block --object-store-memory=500000000 --min-worker-port=0 --max-worker-port=0 --dashboard-agent-listen-port=0)

head='' workers='' driver='' out_of_time=''

end() {
    if [[ -n $1 ]] && kill "$1" 2>/dev/null; then wait "$1" || true; fi
}

# The driver goes first, so that it stores what is finished. "ray stop" would end other jobs' Ray too.
end_all() {
    trap '' TERM USR1
    end "$driver"
    end "$workers"
    end "$head"
    driver='' workers='' head=''
    rm -rf "$scratch"
}

trap end_all EXIT
trap 'exit 143' TERM
trap 'out_of_time=yes' USR1

# Unless its HOME holds this file, a head asks the cloud metadata services who hosts it.
echo '{}' >"$scratch/ray_bootstrap_config.yaml"
export PYTHONUSERBASE=${PYTHONUSERBASE:-$HOME/.local}
HOME=$scratch ray start --head --node-ip-address="$head_ip" --port="$port" --num-cpus=0 \
    --include-dashboard=false --ray-client-server-port=$((port - 10000)) --temp-dir="$scratch" "${node_options[@]}" &
head=$!
# Ray writes this file once the whole head is up. Its port opens earlier, and may be another job's.
until [[ -s $scratch/ray_current_cluster ]]; do
    if ! kill -0 "$head" 2>/dev/null || ((SECONDS > 300)); then
        echo "Ray's head did not start on $head_ip:$port" >&2
        exit 1
    fi
    sleep 0.5
done

srun --nodes="$SLURM_JOB_NUM_NODES" --ntasks="$SLURM_JOB_NUM_NODES" --cpus-per-task="$SLURM_CPUS_PER_TASK" \
    --export=ALL --kill-on-bad-exit=0 --wait=0 \
    ray start --address="$head_ip:$port" --num-cpus="$SLURM_CPUS_PER_TASK" "${node_options[@]}" &
workers=$!

hfsbench run "$experiment" --out "$results" --address "$head_ip:$port" "$@" &
driver=$!

# Until the driver, the head or the last worker ends, or the time limit is near.
[[ -n $out_of_time ]] || wait -n || true
if [[ -z $out_of_time ]] && ! kill -0 "$driver" 2>/dev/null; then
    status=0
    wait "$driver" || status=$?
    exit "$status"
fi

end_all
if ((${SLURM_RESTART_COUNT:-0} >= most_requeues)); then
    echo "The sweep is not finished after $most_requeues requeues. Submit it again to go on." >&2
    exit 1
fi
echo "The sweep is not finished, so job $SLURM_JOB_ID goes back in the queue." >&2
scontrol requeue "$SLURM_JOB_ID"
