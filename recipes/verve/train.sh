#!/usr/bin/env bash
# Makes weights/verve.safetensors, as WORK/acting_last/model.safetensors: train.sh DATA WORK TEACHER
# TEACHER is a folder with sentence-transformers/all-MiniLM-L6-v2. PYTHON needs the terpsi package.
# Run again with the same WORK, it goes on where it was stopped.
teacher=${3:?give the folder of the text encoder}
# shellcheck source=recipes/common.sh
source "$(dirname "$(readlink -f "$0")")/../common.sh"

# train NAME CORPUS OPTION... makes or resumes the run WORK/NAME, with the settings in NAME.json.
train() {
  local start=(--config "$recipe/$1.json" "${@:3}")
  [[ ! -f $work/$1/checkpoint.safetensors ]] || start=(--resume)
  "$terpsi" train verve --corpus "$work/$2" --threads 1 -o "$work/$1" "${start[@]}"
}

prepare_sentences
if [[ ! -f $work/dance.corpus ]]; then
  "$terpsi" prepare "$work/aist" "$work/cmu" --split choreography -o "$work/broad.corpus"
  "$terpsi" prepare "$work/aist" "$work/actions" --split choreography --captions "$recipe/../tm2d/captions.csv" \
    --wordings "$recipe/../tm2d/wordings.csv" -o "$work/dance.corpus"
fi

# The codec is fitted to everyday motion too, since the actor shares it.
train codec broad.corpus
train network dance.corpus --init "$work/codec/model.safetensors" --from-stage network
train further dance.corpus --from "$work/network/model.safetensors" --seed 1
train acting text.corpus --init "$work/further/model.safetensors" --from-stage reader --text-encoder "$teacher"
train acting_further text.corpus --from "$work/acting/model.safetensors" --seed 1
train acting_last text.corpus --from "$work/acting_further/model.safetensors" --seed 2
