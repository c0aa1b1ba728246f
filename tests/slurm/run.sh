#!/usr/bin/env bash
# Starts a one-node Slurm in a network namespace that has only loopback, runs check.py's tests
# against it, and stops it. Needs root, and Debian's slurmctld, slurmd, slurm-client, munge, iproute2.
set -euo pipefail
python=$1
conf=/etc/slurm/slurm.conf # the executor plugin drops SLURM_CONF, so it must stand here

if [ "${2:-}" != inside ]; then
  [ "$(id -u)" = 0 ] || { echo "test-slurm needs root, for its network namespace." >&2; exit 1; }
  for program in slurmctld slurmd sbatch munged ip unshare; do
    command -v "$program" >/dev/null || { echo "test-slurm needs $program." >&2; exit 1; }
  done
  [ ! -e "$conf" ] || { echo "$conf exists, so a Slurm is set up here. Leaving it alone." >&2; exit 1; }
  exec unshare --net bash "$0" "$python" inside "${@:2}"
fi

work=$(mktemp -d)
pids=()
stop() {
  [ ${#pids[@]} = 0 ] || { scancel --user root 2>/dev/null; kill "${pids[@]}" 2>/dev/null; wait; } || true
  rm -rf "$conf" "$work"
}
trap stop EXIT

ip link set lo up
ip address add 127.0.0.2/8 dev lo # else Slurm cannot resolve its own name
host=$(hostname -s)
chmod 755 "$work"
mkdir -p "$work/state" "$work/spool" "$(dirname "$conf")"
(umask 077 && head -c 128 /dev/urandom >"$work/munge.key")
cat >"$conf" <<CONF
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MinJobAge=3600
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
ReturnToService=2
NodeName=$host NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=test Nodes=$host Default=YES MaxTime=INFINITE State=UP
CONF

wait_for() {
  for _ in $(seq 100); do
    if "$@" 2>/dev/null; then return; fi
    sleep 0.3
  done
  echo "Slurm did not start." >&2
  tail -n 20 "$work"/*.log >&2
  exit 1
}
node_is_idle() { [ "$(sinfo --noheader --format %t)" = idle ]; }

munged --foreground --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
  --pid-file "$work/munge.pid" --seed-file "$work/munge.seed" >"$work/munge.log" 2>&1 &
pids+=($!)
wait_for test -S "$work/munge.socket"
slurmctld -D >"$work/slurmctld.log" 2>&1 &
pids+=($!)
slurmd -D >"$work/slurmd.log" 2>&1 &
pids+=($!)
wait_for node_is_idle

timeout 1800 "$python" -m pytest -q -rP "$(dirname "$0")/check.py" "${@:3}"
