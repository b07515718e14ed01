#!/usr/bin/env bash
# The fuzz targets, their seeds, and the code that each is meant to cover. To be sourced at the top of the tree.

protocols=(aurora comlynx solax jfy eversolar phoenixtec samil kaco delta solarmax) # in the order of the driver list
# shellcheck disable=SC2034
all=("${protocols[@]/#/driver-}" "${protocols[@]/#/codec-}" modbus profile-{file,replies} slave
    text-{decode,config,csv,grid,env,query} link-{telnet,socket,journal})

# One captured frame a line, in hex. Their files credit the owners who captured them.
frames() {
    cat tests/protocols/captures*.hpp | tr -d '\n" ' | grep -oP "string_view$1_\w+=\K[0-9A-F]+" ||
        grep "^$1" tests/protocols/frames_addressed.tsv | cut -f 3 | tr -d ' '
}

# The same as source, destination, control, function, length and data.
fields() {
    frames "$1" | sed -nE 's/^7EFF03(.{8})(..)(..)(.*).{6}$/\100\3\2\4/p; s/^(AA55|AAAA|55AA)(.*).{4}$/\2/p
                           s/^A5A5(..)(.*).{8}$/00\100\2/p'
}

# Prints a target's seeds in hex, one a line.
seeds() {
    local subject=${1#*-} i
    case $1 in
    codec-*) frames "$subject" ;;
    # The set-up, a step that substitutes the frame's data, and one that lets the conversation run on.
    driver-*)
        fields "$subject" | sed -E 's/^.{10}(.*)/0000000000\10120/'
        # Some true replies, and then each command with the argument 50.
        for i in {0..40}; do printf '00000000 0108 08%02X02 3530 0120\n' "$i"; done
        ;;
    modbus) cat tests/fuzz/seeds/modbus.hex ;;
    slave) echo 0103000B0001F5C8 01030200A8B9FA 0203000B0001F5FB 0104000C0002B1C8 ;;
    profile-file) for i in protocols/drivers/modbus/profiles/*; do basenc --base16 --wrap=0 "$i" && echo; done ;;
    profile-replies) for i in protocols/drivers/modbus/profiles/*; do grep -oP '^ +- \K[0-9A-F ]+$' "$i" | tr -d '\n' && echo; done ;;
    text-decode)
        for i in "${!protocols[@]}"; do
            echo "0$i$(fields "${protocols[i]}" | tr -d '\n')"
            frames "${protocols[i]}" | sed 's/../& /g; s/^/12:00:00.123 < /' | while read -r line; do
                basenc --base16 --wrap=0 <<<"$line"
                echo
            done
        done
        ;;
    link-telnet) echo FFFB01FFFB03FFFD00FFFB00FFFD2CFFFA2C6500004B00FFF0AA55FFFF0D00 48656C6C6F0D0AFFFB01FFFD18 ;;
    text-* | link-*) for i in "tests/fuzz/seeds/$subject"/*; do basenc --base16 --wrap=0 "$i" && echo; done ;;
    esac
}

# Writes a target's seeds into a folder, and fails if it has none.
sow() {
    local count=0 hex
    mkdir -p "$2"
    while read -r hex; do
        count=$((count + 1))
        basenc --base16 --decode <<<"${hex// /}" >"$2/seed-$count"
    done < <(seeds "$1")
    ((count > 0))
}

subject_files() {
    local subject=${1#*-}
    case $1 in
    driver-*) find "protocols/drivers/$subject" -name '*.cpp' ! -name 'simulat*' ;;
    codec-*) find "protocols/drivers/$subject" -name codec.cpp | grep . || echo protocols/families/registering/framing.cpp ;;
    modbus) echo gateway/modbus/responder.cpp ;;
    slave) echo gateway/modbus/rtu_framer.cpp protocols/stand_in/meter.cpp ;;
    profile-file) echo gateway/config/profile{,_fields}.cpp ;;
    profile-replies) echo protocols/profile/*.cpp protocols/wire/modbus_{frame,tcp}.cpp ;;
    text-decode) echo protocols/paste/*.cpp ;;
    text-config) echo gateway/config/{yaml,node,fields,ports,sections,*_section}.cpp ;;
    text-csv) echo gateway/config/csv.cpp ;;
    text-grid) echo gateway/grid/payload.cpp ;;
    text-env) echo gateway/config/variables.cpp ;;
    text-query) echo gateway/http/query.cpp gateway/system/address.cpp ;;
    link-telnet) echo protocols/wire/telnet.cpp ;;
    link-socket) echo gateway/local/messages.cpp ;;
    link-journal) echo gateway/store/{journal,records}.cpp ;;
    esac
}
