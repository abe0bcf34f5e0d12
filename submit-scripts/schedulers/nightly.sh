#!/usr/bin/env bash
# Solves today's problem into RESULTS/DATE, as solve-day.sh describes. Exits 1 without a result.
#
#   nightly.sh JOB_FILE RESULTS [spark-submit options]
#
# In a crontab, every hour. Once the day has a result, the remaining runs do nothing:
#
#   15 * * * * /opt/tempered-ot/submit-scripts/schedulers/nightly.sh /etc/plan.properties /data/plans
set -euo pipefail

job=${1:?usage: nightly.sh JOB_FILE RESULTS [spark-submit options]}
results=${2:?usage: nightly.sh JOB_FILE RESULTS [spark-submit options]}

"$(dirname "$0")/solve-day.sh" "$job" "$results" "$(date +%F)" "${@:3}" || exit 1
