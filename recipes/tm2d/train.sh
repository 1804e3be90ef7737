#!/usr/bin/env bash
# Makes weights/tm2d.safetensors, as WORK/text_prior/model.safetensors: train.sh DATA WORK
# shellcheck source=recipes/common.sh
source "$(dirname "$(readlink -f "$0")")/../common.sh"

# train NAME CORPUS OPTION... makes the run WORK/NAME with the settings in NAME.json.
train() {
  "$terpsi" train tm2d --corpus "$work/$2" --threads 1 --config "$recipe/$1.json" -o "$work/$1" "${@:3}"
}

prepare_dances dance
prepare_mixed mixed

# A run for each stage, so that a prior learns the tokens of a 16-bit tokenizer, like the one that ships.
train dance_tokenizer dance.corpus --preset small
train dance_prior dance.corpus --preset small --init "$work/dance_tokenizer/model.safetensors" --from-stage prior
train shared_tokenizer mixed.corpus --from "$work/dance_prior/model.safetensors"
train text_prior mixed.corpus --from "$work/shared_tokenizer/model.safetensors"
