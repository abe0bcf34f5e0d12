# shellcheck shell=bash
# Reads the user's spark-submit options and the machine's limits.

# Splits the arguments into submit (for spark-submit) and job (COMMAND and what follows).
split_arguments() {
  submit=()
  while (($#)); do
    case ${1%%=*} in
      --verbose | -v | --supervise | --load-spark-defaults)
        submit+=("$1")
        ;;
      --master | --deploy-mode | --name | --conf | -c | --properties-file | --jars | --files | \
        --archives | --packages | --exclude-packages | --repositories | --driver-memory | \
        --driver-cores | --driver-java-options | --driver-class-path | --driver-library-path | \
        --executor-memory | --executor-cores | --total-executor-cores | --num-executors | \
        --queue | --principal | --keytab | --proxy-user | --extra-properties-file)
        if [[ $1 == *=* ]]; then
          submit+=("${1%%=*}" "${1#*=}")
        else
          (($# > 1)) || die 2 "$1 needs a value."
          submit+=("$1" "$2")
          shift
        fi
        ;;
      *) break ;;
    esac
    shift
  done
  # shellcheck disable=SC2034 # The caller reads it.
  job=("$@")
}

# flag NAME: sets value to the last one given for a spark-submit option.
flag() {
  local i
  value=
  for ((i = 0; i < ${#submit[@]}; i++)); do
    if [[ ${submit[i]} == "$1" ]]; then value=${submit[i + 1]}; fi
  done
}

# find_property_files DEFAULTS: sets property_files to those that spark-submit will read, the
# weakest first, and main_file to the --properties-file or else to DEFAULTS if that is read.
find_property_files() {
  local i
  property_files=()
  flag --properties-file
  main_file=$value
  if [[ -f $1 && (-z $main_file || " ${submit[*]} " == *" --load-spark-defaults "*) ]]; then
    property_files=("$1")
  fi
  [[ -z $main_file ]] || add_property_file --properties-file "$main_file"
  main_file=${main_file:-${property_files[0]}}
  for ((i = 0; i < ${#submit[@]}; i++)); do
    if [[ ${submit[i]} == --extra-properties-file ]]; then
      add_property_file "${submit[i]}" "${submit[i + 1]}"
    fi
  done
}

add_property_file() {
  [[ -f $2 ]] || die 2 "$1 $2 is not a file."
  property_files+=("$2")
}

# setting KEY [FLAG]: sets value as spark-submit would: the flag, else --conf, else the files.
setting() {
  local i line file
  flag "${2:-none}"
  [[ -z $value ]] || return 0
  for ((i = ${#submit[@]} - 1; i > 0; i--)); do
    if [[ ${submit[i - 1]} =~ ^(--conf|-c)$ && ${submit[i]} == "$1="* ]]; then
      value=${submit[i]#*=}
      return
    fi
  done
  for file in "${property_files[@]}"; do
    # shellcheck disable=SC2162 # As in a properties file, a backslash escapes or continues a line.
    while read line || [[ -n $line ]]; do
      if [[ ${line%$'\r'} =~ ^$1([[:space:]]*[=:]|[[:space:]])[[:space:]]*(.*[^[:space:]]) ]]; then
        value=${BASH_REMATCH[2]}
      fi
    done <"$file"
  done
}

# to_mebibytes SIZE: sets value from a size as Spark takes it, such as 512m or 4g.
to_mebibytes() {
  [[ $1 =~ ^([0-9]+)([mMgGtT]?)[bB]?$ ]] ||
    die 2 "the driver's memory must be a size such as 4g or 512m, but is '$1'."
  value=$((10#${BASH_REMATCH[1]}))
  case ${BASH_REMATCH[2]} in
    g | G) value=$((value << 10)) ;;
    t | T) value=$((value << 20)) ;;
  esac
  ((value >= 512)) || die 2 "Spark needs a driver's memory of at least 512m, but it is '$1'."
}

# Sets value to two thirds of the memory that this process may use, in MiB.
default_heap() {
  local bytes limit group file
  if [[ -r /proc/meminfo ]]; then
    read -r _ bytes _ </proc/meminfo
    bytes=$((bytes << 10))
  else
    bytes=$(sysctl -n hw.memsize 2>/dev/null || echo $((4 << 30)))
  fi
  # A limit may sit on this process's control group or on any above it, in version 1 or 2.
  [[ ! -r /proc/self/cgroup ]] || while IFS=: read -r _ _ group; do
    group=${group%/}/
    while [[ -n $group ]]; do
      group=${group%/*}
      for file in "/sys/fs/cgroup$group/memory.max" \
        "/sys/fs/cgroup/memory$group/memory.limit_in_bytes"; do
        if [[ -r $file ]] && read -r limit <"$file" && [[ $limit =~ ^[0-9]{1,18}$ ]]; then
          bytes=$((limit < bytes ? limit : bytes))
        fi
      done
    done
  done </proc/self/cgroup
  value=$(((bytes >> 20) * 2 / 3))
  value=$((value < 512 ? 512 : value))
}
