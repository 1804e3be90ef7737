function __terpsi_complete
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    $words[1] __complete $words[2..] "$current" 2>/dev/null
end
complete -c terpsi -f -n 'count (__terpsi_complete) >/dev/null' -a '(__terpsi_complete)'
