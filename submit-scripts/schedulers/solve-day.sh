#!/usr/bin/env bash
# Solves one day's problem into RESULTS/DATE, unless that is done already.
#
#   solve-day.sh JOB_FILE RESULTS DATE [spark-submit options]
#
# {date} in the job file stands for DATE. The solve starts from the latest earlier result, and
# resumes from its checkpoint if a try was killed. In cluster mode the exit status of spark-submit
# can be 0 for a failed driver, so the output's markers decide, and the status here is the job's:
# 0 for a result, 2 to 4 for a verdict on the input, and 1 if another try may succeed.
set -euo pipefail

fail() {
  echo "$2" >&2
  exit "$1"
}

(($# >= 3)) || fail 2 "usage: solve-day.sh JOB_FILE RESULTS DATE [spark-submit options]"
job=$1 results=${2%/} day=$3
results=${results#file://}
[[ $results == /* || $results == *://* ]] || results=$PWD/$results
output=$results/$day
[[ -f $job ]] || fail 2 "The job file $job does not exist."
[[ $day =~ ^[0-9]{4}-[0-9]{2}-[0-9]{2}$ ]] || fail 2 "DATE must look like 2026-01-31, but is '$day'."

if [[ $results == *://* ]]; then
  # Hadoop's own shell opens whatever the job can, given the same core-site.xml.
  if command -v hadoop >/dev/null; then
    hadoop=(hadoop fs)
  elif [[ -x ${SPARK_HOME:-}/bin/spark-class ]]; then
    hadoop=("$SPARK_HOME/bin/spark-class" org.apache.hadoop.fs.FsShell)
  else
    fail 2 "Nothing here can open $results. Put hadoop on the PATH, or set SPARK_HOME."
  fi
  list() { "${hadoop[@]}" -ls -C "$1/$2"; }
  exists() { "${hadoop[@]}" -test -e "$1"; }
  show() { "${hadoop[@]}" -cat "$1"; }
  remove() { "${hadoop[@]}" -rm -f -skipTrash "$@"; }
  store() { "${hadoop[@]}" -mkdir -p "${1%/*}" && "${hadoop[@]}" -put -f - "$1"; }
else
  list() { (cd "$1" && compgen -G "./$2"); }
  exists() { [[ -e $1 ]]; }
  show() { cat "$1"; }
  remove() { rm -f "$@"; }
  store() { mkdir -p "${1%/*}" && cat >"$1"; }
fi

# The latest day up to this one that has a result.
latest=$({ list "$results" '*/_SUCCESS' 2>/dev/null || true; } |
  awk -F/ -v day="$day" '$(NF - 1) ~ /^[0-9-]+$/ && $(NF - 1) <= day { print $(NF - 1) }' |
  sort | tail -n 1)
[[ $latest != "$day" ]] || exit 0

# The driver may run on another machine, so the day's job file goes where the results are.
sed "s/{date}/$day/g" "$job" | store "$results/_jobs/$day" || fail 1 "Cannot write to $results."
options=(--config "$results/_jobs/$day" --output "$output" --checkpoint "$results/_checkpoints")
# A result with groups cannot be started from, and a job may name a start of its own.
if [[ -n $latest ]] && ! grep -Eq '(^[[:space:]-]*|")(by|warm[-_]start)[[:space:]"=:]' "$job"; then
  options+=(--warm-start "$results/$latest")
fi

# An earlier try's report must not be taken for this one's.
remove "$output/_FAILED.json" >&2 || fail 1 "Cannot write to $output."
# Without these two, spark-submit leaves a standalone driver running and returns at once.
submitted=0
"$(dirname "$0")/../tempered-ot" --conf spark.standalone.submit.waitAppCompletion=true \
  --conf spark.master.rest.enabled=false "${@:4}" solve "${options[@]}" || submitted=$?

if exists "$output/_SUCCESS"; then
  exit 0
fi
if ! report=$(show "$output/_FAILED.json" 2>/dev/null); then
  # An earlier try may have outlived its scheduler. It will end, so the refusal is no verdict.
  if list "$output" '_lock-*' >/dev/null 2>&1; then
    fail 1 "No result in $output: another run holds its lock, or this one was killed."
  fi
  fail $((submitted == 2 ? 2 : 1)) "No result in $output: the run was killed or refused."
fi
status=1
if [[ $report =~ \"status\"\ *:\ *\"([a-z_]+) ]]; then
  case ${BASH_REMATCH[1]} in
    invalid_input) status=2 ;;
    infeasible) status=3 ;;
    not_converged) status=4 ;;
  esac
fi
fail $status "No result in $output."$'\n'"$report"
