#!/usr/bin/env bash
# What the packaging tests share: checks of what a command prints, and a network that has only loopback.

# shellcheck source=docker/roots.sh
source "$(dirname "${BASH_SOURCE[0]}")/../../docker/roots.sh"

# eventually CLAIM COMMAND...: as check, but tries for $patience seconds.
eventually() {
    local deadline=$((SECONDS + ${patience:-60}))
    until "${@:2}" >"$scratch/check.log" 2>&1; do
        ((SECONDS < deadline)) || fail "$1"
        sleep 0.5
    done
    echo "ok: $1"
}

# prints PATTERN COMMAND...: it succeeds, and a line of its output matches.
prints() { ends_with 0 "$@"; }

# ends_with STATUS PATTERN COMMAND...
ends_with() {
    local output status=0
    output=$("${@:3}" 2>&1) || status=$?
    printf '%s\n(status %s)\n' "$output" "$status"
    ((status == $1)) && grep -qE -- "$2" <<<"$output"
}

logged() { grep -qE -- "$2" "$scratch/$1.log"; }

# From here on, "offline COMMAND" runs on a network of its own, where the usual ports are free and nothing gets out.
make_network() {
    touch "$scratch/network"
    unshare --net="$scratch/network" ip link set lo up
}

offline() { nsenter --net="$scratch/network" "$@"; }

# has_power PORT: SunSpec W of unit 1 is above zero.
has_power() { prints '^\[40084\]:\s+[1-9][0-9]{0,4}$' offline mbpoll -1 -0 -a 1 -r 40084 -p "$1" 127.0.0.1; }

# publishes_power NAME [MOSQUITTO_SUB FLAGS]
publishes_power() {
    prints '"ac_power": ?[1-9]' offline mosquitto_sub -h 127.0.0.1 -t "pvgate/$1/plant/state" -C 1 -W 2 "${@:2}"
}
