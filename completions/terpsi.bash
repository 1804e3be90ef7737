# Completes terpsi in Bash. Where terpsi offers nothing, Bash offers files.
_terpsi() {
  local program=${COMP_WORDS[0]/#\~/$HOME}
  mapfile -t COMPREPLY < <("$program" __complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}
complete -o default -F _terpsi terpsi
