/** POSIX shell functions that find and end processes, for a remote machine, or for after wtx has been killed. */
import { BLOCK_VARIABLE } from './child-block.ts'

/** How long commands get to end after SIGINT, and then after SIGTERM, in tenths of a second. */
const INTERRUPT_GRACE_TENTHS = 50
const TERMINATE_GRACE_TENTHS = 30

/**
 * `wtx_end SIGNAL PID...` ends processes and their descendants: by SIGINT if SIGNAL is INT, then SIGTERM, then SIGKILL.
 * The script that includes these functions sets their variables:
 * - `wtx_shell`: the process id of the run's shell.
 * - `wtx_spared`: the processes that are not to be ended.
 * - `wtx_blocks`: the process ids of the background blocks. `wtx_has_blocks` is not empty once one has started.
 * - `wtx_block_id`: the value of `BLOCK_VARIABLE` in the environment of those blocks.
 */
export const PROCESS_FUNCTIONS = String.raw`
# Prints PID:PARENT for each live process. A small container has no ps.
wtx_processes() {
  if [ -r /proc/self/stat ]; then
    cat /proc/[0-9]*/stat | sed -n 's/^\([0-9]*\) .*) [^Z] \([0-9]*\) .*/\1:\2/p'
  else
    ps -A -o pid= -o ppid= | sed 's/^ *\([0-9]*\)  *\([0-9]*\).*/\1:\2/'
  fi
}

wtx_children() {
  wtx_processes | sed -n "s/:$1\$//p" | tr '\n' ' '
}

# Prints those of the given processes that live, and their descendants, but for the spared ones.
wtx_tree() {
  wtx_table=$(wtx_processes) wtx_found=' ' wtx_before=
  while [ "$wtx_found" != "$wtx_before" ]; do
    wtx_before=$wtx_found
    for wtx_pair in $wtx_table; do
      wtx_pid=${'${wtx_pair%:*}'} wtx_parent=${'${wtx_pair#*:}'}
      case "$wtx_found $wtx_spared " in *" $wtx_pid "*) continue;; esac
      case " $* " in *" $wtx_pid "*) wtx_found="$wtx_found$wtx_pid "; continue;; esac
      case $wtx_found in *" $wtx_parent "*) wtx_found="$wtx_found$wtx_pid ";; esac
    done
  done
  echo $wtx_found
}

# wtx_signal SIGNAL TENTHS signals $wtx_pids, and waits for them. It leaves those that still live in that variable.
wtx_signal() {
  [ -n "$wtx_pids" ] || return
  kill -s "$1" $wtx_pids
  wtx_left=$2
  while wtx_pids=$(wtx_tree $wtx_pids); [ -n "$wtx_pids" ] && [ "$wtx_left" -gt 0 ]; do
    # A job that was started with & ignores SIGINT, so only the shell is worth waiting for.
    [ "$1" != INT ] || kill -0 "$wtx_shell" || return
    if sleep 0.1; then wtx_left=$((wtx_left - 1)); else sleep 1; wtx_left=$((wtx_left - 10)); fi
  done
}

# wtx_end SIGNAL PID...
wtx_end() {
  wtx_first=$1
  shift
  wtx_pids=$(wtx_tree "$@")
  [ "$wtx_first" != INT ] || wtx_signal INT ${INTERRUPT_GRACE_TENTHS}
  wtx_signal TERM ${TERMINATE_GRACE_TENTHS}
  wtx_signal KILL 0
}

# A process that has left its parent is still known by its environment.
wtx_end_blocks() {
  [ -n "$wtx_has_blocks" ] || return
  wtx_spared=
  wtx_end TERM $wtx_blocks $(grep -l "${BLOCK_VARIABLE}=$wtx_block_id" /proc/[0-9]*/environ | tr -c 0-9 ' ')
}
`
