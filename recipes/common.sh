# shellcheck shell=bash
# Sourced by each recipe, whose first two arguments are DATA and WORK.
# DATA holds aistpp/, music/ and actions.tar.xz, as docs/models/tm2d.md lists them. WORK is a new folder.
set -euo pipefail
data=$1
work=$2
recipe=$(dirname "$(readlink -f "$0")")
terpsi=${TERPSI:-$recipe/../../run}

mkdir -p "$work"
tar -xf "$data/aistpp/in_place.tar.xz" -C "$work"

# prepare_dances NAME OPTION... makes WORK/NAME.corpus, unless it is there.
prepare_dances() {
  [[ -f $work/$1.corpus ]] ||
    "$terpsi" prepare "$data/aistpp" "$work/in_place" "$data/music" "${@:2}" -o "$work/$1.corpus"
}

# prepare_mixed NAME OPTION... does the same, with the captioned actions too.
prepare_mixed() {
  tar -xf "$data/actions.tar.xz" -C "$work"
  prepare_dances "$1" "$work/actions" "${@:2}" --captions "$recipe/../tm2d/captions.csv" \
    --wordings "$recipe/../tm2d/wordings.csv"
}

# prepare_sentences makes WORK/text.corpus: all of AIST++, and all the captioned motion that verve's actor learns from.
prepare_sentences() {
  [[ ! -f $work/text.corpus ]] || return 0
  local python=${PYTHON:-python3}
  "$python" "$data/../tools/unpack_aist.py" "$work/aist"
  "$python" "$data/../tools/unpack_cmu.py" "$work/cmu"
  tar -xf "$data/actions.tar.xz" -C "$work"
  # One captioned spin is cut from keypoints.
  cp -r --no-preserve=mode "$data/aistpp/keypoints3d" "$work/aist"
  # KIT-ML's licence is not confirmed.
  sed -i '/,KIT-ML\r\?$/d' "$work/cmu/captions.csv"
  "$python" "$recipe/../../bench/sentence_tests.py" >"$work/sentences.txt"
  "$python" "$recipe/../verve/labelling/label.py" "$data" "$work" "$work/sentences.txt"
  "$terpsi" prepare "$work/aist" --split choreography --captions "$work/captions.csv" \
    --wordings "$work/wordings.csv" -o "$work/text.corpus"
}

# train_preset MODEL [ABLATION] trains the small preset as WORK/small, or ablations/ABLATION.json as WORK/ABLATION.
train_preset() {
  prepare_dances dance
  "$terpsi" train "$1" --corpus "$work/dance.corpus" --threads 1 ${2:+--config "$recipe/ablations/$2.json"} \
    -o "$work/${2:-small}"
}
