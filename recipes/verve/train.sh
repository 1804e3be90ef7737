#!/usr/bin/env bash
# Makes weights/verve.safetensors, as WORK/tuned/model.safetensors: train.sh DATA WORK
# Run again with the same WORK, it goes on where it was stopped.
# shellcheck source=recipes/common.sh
source "$(dirname "$(readlink -f "$0")")/../common.sh"

# train NAME CORPUS OPTION... makes or resumes the run WORK/NAME, with the settings in NAME.json.
train() {
  local start=(--config "$recipe/$1.json" "${@:3}")
  [[ ! -f $work/$1/checkpoint.safetensors ]] || start=(--resume)
  "$terpsi" train verve --corpus "$work/$2" --threads 1 -o "$work/$1" "${start[@]}"
}

if [[ ! -f $work/dance.corpus ]]; then
  "${PYTHON:-python3}" "$data/../tools/unpack_aist.py" "$work/aist"
  "${PYTHON:-python3}" "$data/../tools/unpack_cmu.py" "$work/cmu"
  tar -xf "$data/actions.tar.xz" -C "$work"
  # One captioned spin is cut from keypoints.
  cp -r --no-preserve=mode "$data/aistpp/keypoints3d" "$work/aist"
  # KIT-ML's licence is not confirmed.
  sed -i '/,KIT-ML\r\?$/d' "$work/cmu/captions.csv"
  "$terpsi" prepare "$work/aist" "$work/cmu" --split choreography -o "$work/broad.corpus"
  "$terpsi" prepare "$work/aist" "$work/actions" --split choreography --captions "$recipe/../tm2d/captions.csv" \
    --wordings "$recipe/../tm2d/wordings.csv" -o "$work/dance.corpus"
fi

# The codec is fitted to everyday motion too, so that a network can later learn more actions on the same one.
train codec broad.corpus
train network dance.corpus --init "$work/codec/model.safetensors" --from-stage network
train further dance.corpus --from "$work/network/model.safetensors" --seed 1
# This only writes the sampling settings into the file.
train tuned dance.corpus --from "$work/further/model.safetensors"
