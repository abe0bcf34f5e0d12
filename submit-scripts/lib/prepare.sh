# shellcheck shell=bash
# What tempered-ot makes on first use: the jar, a Spark home, and an archive of loaded classes.
# Standard output belongs to the job, so nothing here writes to it.

: "${root:?}" "${cache:?}" "${java:?}"

say() { printf 'tempered-ot: %s\n' "$*" >&2; }

die() {
  say "$2"
  exit "$1"
}

# unless TEST ACTION: runs ACTION if TEST fails. Concurrent runs take turns, and test again.
unless() {
  "$1" && return
  mkdir -p "$cache" || die 1 "cannot create $cache. Set TEMPERED_OT_CACHE to a folder of yours."
  (
    if command -v flock >/dev/null; then flock 9; fi
    "$1" || "$2" 9>&-
  ) 9>>"$cache/lock" >&2 </dev/null
}

# Shows what Maven printed only if it fails, and without the colour codes that some Mavens always add.
maven() {
  local report
  command -v mvn >/dev/null || die 1 "Maven (mvn) is not on the PATH. Install it${advice:-}."
  report=$(mvn --batch-mode --quiet "$@" 2>&1) && return
  printf '%s\n' "$report" | sed $'s/\033\\[[0-9;]*m//g'
  return 1
}

# The build writes the distribution archive last, so a killed build never counts as finished.
jar_is_current() {
  local archive
  for archive in "$root"/spark-job/target/tempered-ot-*.tar.gz; do
    [[ -f $archive && -f $jar && ! $jar -nt $archive ]] || continue
    [[ -n $(find "$root"/pom.xml "$root"/{common,spark-job}/{pom.xml,src/main} \
      -newer "$archive" -print -quit) ]] || return 0
  done
  return 1
}

build_jar() {
  say "building the jar; later runs skip this"
  maven --file "$root/pom.xml" --projects spark-job --also-make -Dmaven.test.skip=true package ||
    die 1 "the build failed; Maven's report is above."
}

# Sets jar, building it in a checkout.
find_jar() {
  jar=${TEMPERED_OT_JAR:-$root/lib/tempered-ot.jar}
  if [[ -z $TEMPERED_OT_JAR && -f $root/spark-job/pom.xml ]]; then
    jar=$root/spark-job/target/tempered-ot.jar
    unless jar_is_current build_jar
  fi
}

# Sets spark_command to what Spark's launcher would start for these arguments of spark-submit.
ask_launcher() {
  local word core=("$SPARK_HOME"/jars/spark-core_*.jar)
  [[ ${core[0]} =~ spark-core_([0-9.]+)- ]] ||
    die 2 "SPARK_HOME ($SPARK_HOME) does not hold Spark's jars. Mend or unset it."
  export SPARK_SCALA_VERSION=${BASH_REMATCH[1]}
  spark_command=()
  while IFS= read -r -d '' word; do
    spark_command+=("$word")
  done < <("$java" -Xmx128m -XX:TieredStopAtLevel=1 -cp "$SPARK_HOME/jars/*" \
    org.apache.spark.launcher.Main org.apache.spark.deploy.SparkSubmit "$@")
  # The launcher ends its own messages with a null and a line break, and the command follows.
  spark_command=("${spark_command[@]:1}")
  spark_command[0]=${spark_command[0]#$'\n'}
  [[ -x ${spark_command[0]} ]] || die 1 "Spark's launcher in $SPARK_HOME gave no command."
}

# Prints the options that this Spark needs of a JVM, one a line.
spark_jvm_options() {
  SPARK_SUBMIT_OPTS='' SPARK_CONF_DIR='' ask_launcher --master local --deploy-mode client \
    --class none spark-internal
  printf '%s\n' "${spark_command[@]}" | grep -E '^(-D|-XX:|--[a-z-]+=)'
}

spark_is_resolved() { [[ -f $SPARK_HOME/RELEASE ]]; }

resolve_spark() {
  local advice=", or set SPARK_HOME"
  say "fetching Spark $spark_version, a few hundred MB; later runs skip this"
  rm -rf "$SPARK_HOME"
  maven --file "$root/submit-scripts/lib/spark-pom.xml" dependency:copy-dependencies \
    "-Dspark.version=$spark_version" "-Dscala.binary.version=$SPARK_SCALA_VERSION" \
    "-DoutputDirectory=$SPARK_HOME/jars" ||
    die 1 "Maven could not resolve Spark $spark_version; its report is above."
  # Kept, so that local runs need no launcher.
  spark_jvm_options >"$SPARK_HOME/jvm-options"
  touch "$SPARK_HOME/RELEASE"
}

# use_resolved_spark VERSION: exports SPARK_HOME and SPARK_SCALA_VERSION.
use_resolved_spark() {
  spark_version=$1
  [[ $spark_version =~ ^[0-9]+\.[0-9]+\.[0-9A-Za-z-]+$ ]] ||
    die 2 "TEMPERED_OT_SPARK_VERSION must be a version such as 4.3.0, but is '$spark_version'."
  export SPARK_HOME=$cache/spark-$spark_version SPARK_SCALA_VERSION=2.13
  if [[ $spark_version == 3.* ]]; then SPARK_SCALA_VERSION=2.12; fi
  unless spark_is_resolved resolve_spark
}

# An archive carries the time of the jar that it was made from.
classes_are_archived() { [[ -f $classes && ! $classes -nt $jar && ! $classes -ot $jar ]]; }

# Solves the examples, notes the classes that they load, and has the JVM store those ready to map.
# If that fails, an empty file stands for the archive: runs are then slower to start, no more.
archive_classes() {
  local scratch=$cache/rehearsal
  say "preparing a faster start; later runs skip this"
  rm -rf "$scratch"
  mkdir "$scratch"
  rehearse() {
    "${jvm[@]}" "-XX:DumpLoadedClassList=$scratch/$1.list" \
      org.apache.spark.deploy.SparkSubmit --properties-file "$root/conf/laptop.conf" \
      --class io.temperedot.internal.cli.Main spark-internal \
      solve --output "file:$scratch/$1" "${@:2}"
  }
  {
    rehearse points --source "file:$root/examples/depots.csv" \
      --target "file:$root/examples/shops.csv" --metric haversine &
    rehearse blocks --cost "file:$root/examples/blocks" --lambda 20
    # That plan is a Parquet edge list. Its targets' table is read with a condition, as a query.
    rehearse edges --cost "file:$scratch/blocks/plan" --t 1 --lambda 1 --tolerance 0.5 \
      --target "file:$scratch/blocks/targets" --target-where 'weight >= 0'
    wait
    sed 's/ id: [0-9]*$//' "$scratch"/*.list | awk '!seen[$0]++' >"$scratch/classes"
    "${jvm[@]}" -Xshare:dump "-XX:SharedClassListFile=$scratch/classes" \
      "-XX:SharedArchiveFile=$scratch/archive" || { rm -f "$scratch/archive" && : >"$scratch/archive"; }
  } >"$cache/rehearsal.log" 2>&1 || true
  touch -r "$jar" "$scratch/archive"
  mv -f "$scratch/archive" "$classes"
  rm -rf "$scratch"
}

# use_class_archive KEY JVM_COMMAND...: sets classes to an archive that suits this command.
use_class_archive() {
  local key
  key=$(cksum <<<"$1")
  classes=$cache/classes-${key%% *}.jsa
  jvm=("${@:2}")
  unless classes_are_archived archive_classes
}
