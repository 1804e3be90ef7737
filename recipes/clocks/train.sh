#!/usr/bin/env bash
# Trains tm2d on each clock at the same cost, as WORK/{beats,seconds}/model.safetensors: train.sh DATA WORK
# An unfinished run is continued.
# shellcheck source=recipes/common.sh
source "$(dirname "$(readlink -f "$0")")/../common.sh"

train() {
  local clock=$1 resume=()
  prepare_dances "$clock" --clock "$clock"
  [[ ! -f $work/$clock/checkpoint.safetensors ]] || resume=(--resume)
  "$terpsi" train tm2d --corpus "$work/$clock.corpus" --preset small --threads 1 -o "$work/$clock" "${resume[@]}"
}

train beats &
train seconds
wait $!
