#!/usr/bin/env bash
# Trains a `paper` preset on the full datasets, as WORK/MODEL/model.safetensors:
#   [GPUS=N] [BATCHES=N] train.sh DATA WORK MODEL [OPTION of `terpsi train`]...
# docs/research/clusters.md lists what DATA holds. Run it again to go on after a stop.
set -euo pipefail
data=${1:?give DATA WORK MODEL}
work=${2:?give DATA WORK MODEL}
model=${3:?give DATA WORK MODEL}
terpsi=${TERPSI:-$(dirname "$(readlink -f "$0")")/../../run}
batches=${BATCHES:-8}

# share N prints the setting that makes all the batches of a step N examples.
share() {
  if (($1 % batches != 0)); then
    echo "BATCHES must divide $model's batch of $1" >&2
    return 1
  fi
  echo "\"batch\": $(($1 / batches))"
}

sources=("$data/aist_plusplus" "$data/aist_music")
starts=()
case $model in
  tm2d)
    sources+=("$data/HumanML3D" --preset paper)
    prior=$(share 64)
    settings="\"tokenizer\": {$(share 128)}, \"prior\": {$prior}"
    ;;
  mcm)
    sources+=("$data/HumanML3D" --clock seconds --rate 20 --features "$data/jukebox")
    starts=(--clip "$data/clip-vit-base-patch32")
    stage=$(share 64)
    settings="\"main\": {$stage}, \"control\": {$stage}"
    ;;
  fact)
    sources+=(--clock seconds --rate 60)
    settings=$(share 16)
    ;;
  danceanyway)
    sources+=(--clock seconds --music-features danceanyway)
    batches=1 # its batch is too small to share
    settings=
    ;;
  unimumo)
    sources=("$data/aist_plusplus" "$data/HumanML3D" "$data/music" --clock seconds --rate 60)
    starts=(--encodec "$data/encodec_32khz" --musicgen "$data/musicgen-small" --t5 "$data/t5-base")
    batches=${BATCHES:-48}
    motion=$(share 336)
    settings="\"motion\": {\"training\": {$motion}}, \"decoder\": {\"joint\": {$(share 144)}}"
    settings+=", \"captioner\": {\"training\": {$(share 144)}}"
    ;;
  *)
    echo "there is no model '$model'; there are tm2d, mcm, fact, danceanyway and unimumo" >&2
    exit 2
    ;;
esac

mkdir -p "$work"
[[ -f $work/$model.corpus ]] || "$terpsi" prepare "${sources[@]}" --split paper -o "$work/$model.corpus"
train=("$terpsi" train "$model" --corpus "$work/$model.corpus" -o "$work/$model")
if [[ -f $work/$model/checkpoint.safetensors ]]; then
  train+=(--resume)
else
  echo "{$settings}" >"$work/$model.json"
  train+=(--preset paper --config "$work/$model.json" --batches "$batches" "${starts[@]}")
fi
((${GPUS:-1} == 1)) || train=(torchrun --nproc-per-node "$GPUS" --no-python "${train[@]}")
exec "${train[@]}" "${@:4}"
