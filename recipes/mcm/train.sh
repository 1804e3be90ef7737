#!/usr/bin/env bash
# Makes weights/mcm.safetensors, as WORK/control/model.safetensors: train.sh DATA WORK
# shellcheck source=recipes/common.sh
source "$(dirname "$(readlink -f "$0")")/../common.sh"

# train NAME OPTION... makes the run WORK/NAME with the settings in NAME.json.
train() {
  "$terpsi" train mcm --corpus "$work/mixed.corpus" --threads 1 --config "$recipe/$1.json" -o "$work/$1" "${@:2}"
}

prepare_mixed mixed
train main
train turning --from "$work/main/model.safetensors" --seed 1
train control --init "$work/turning/model.safetensors" --from-stage control
