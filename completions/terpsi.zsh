#compdef terpsi
_terpsi() {
  local -a found
  found=(${(f)"$(${~words[1]} __complete "${(@)words[2,CURRENT]}" 2>/dev/null)"})
  if (($#found)); then compadd -a found; else _files; fi
}
if [[ $funcstack[1] == _terpsi ]]; then _terpsi; else compdef _terpsi terpsi; fi
