# Sets variables without showing their values, as ../values.sh does. fish's own `read` would draw what it reads.
function __wtx_take_values
    set -l status_before $status
    command sh -c '
        modes=$(stty -g) && stty -echo || exit
        printf "\033]133;W;%s;ready\007" "$1" >&0
        while IFS= read -r line; do
            case $line in " #"*) printf "%s\n" "${line#??}" ;; *) break ;; esac
        done
        stty "$modes"' sh $argv[1] 2>/dev/null | builtin source
    return $status_before
end
