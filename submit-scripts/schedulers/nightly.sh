#!/usr/bin/env bash
# Solves once a day into RESULTS/DATE, and lets the markers say whether that worked.
#
#   nightly.sh JOB_FILE RESULTS [spark-submit options]
#
# In a crontab, every hour. Once the day has a result, the remaining runs do nothing:
#
#   15 * * * * /opt/tempered-ot/submit-scripts/schedulers/nightly.sh /etc/plan.properties /data/plans
set -euo pipefail

job=${1:?usage: nightly.sh JOB_FILE RESULTS [spark-submit options]}
results=${2:?usage: nightly.sh JOB_FILE RESULTS [spark-submit options]}
output=$results/$(date +%F)

exists() { if [[ $1 == *://* ]]; then hadoop fs -test -e "$1"; else [[ -e $1 ]]; fi; }
show() { if [[ $1 == *://* ]]; then hadoop fs -cat "$1"; else cat "$1"; fi; }

if exists "$output/_SUCCESS"; then
  exit 0
fi

# In cluster mode the exit status is spark-submit's, which can be 0 for a failed driver.
"$(dirname "$0")/../tempered-ot" "${@:3}" solve --config "$job" --output "$output" \
  --checkpoint "$results/_checkpoints" || true

if exists "$output/_SUCCESS"; then
  exit 0
fi
echo "No result in $output." >&2
if exists "$output/_FAILED.json"; then
  show "$output/_FAILED.json" >&2
fi
exit 1
