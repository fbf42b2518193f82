# The notebook sends fish a command that only a POSIX shell understands as: wtx_bash -c 'COMMAND'

# fish sets these variables itself, so a command's values for them are kept with its arrays and functions.
# src/notebook/parse/shell/fish-differences.ts has the same list, and sends each command that names one to bash.
set -g __wtx_reserved_names version hostname status pipestatus status_generation history umask argv last_pid \
    fish_pid fish_kill_signal fish_killring FISH_VERSION CMD_DURATION

# The bash script that runs such a command. It takes the command, a folder for its results, the reserved names, and then
# the command's own arguments. The definitions that earlier commands left come in its environment, since they may hold
# secrets. The variables named wtx_secret_* hold the notebook's secrets, so the script stops exporting them.
#
# A lone program cannot change the shell, so it takes bash's place, and wtx can see that it has the keyboard. Any other
# command leaves these files: the environment "before" and "after" it, its "definitions", the "folders" that pushd has
# stacked, and the process ids of its "jobs".
set -g __wtx_bash_script '
    __wtx_command=$1 __wtx_results=$2 __wtx_reserved=($3)
    eval "$__wtx_definitions"
    unset __wtx_definitions
    export -n __wtx_command "${!wtx_secret_@}"
    shift 3
    __wtx_more_than_a_program="[;&|[:cntrl:]]|[$][({][^}]*[(=]"
    if [[ $(type -t -- "${__wtx_command%% *}") == file && ! $__wtx_command =~ $__wtx_more_than_a_program ]]; then
        eval "exec $__wtx_command"
        exit
    fi
    while IFS= read -rd "" __wtx_entry; do __wtx_before+=("$__wtx_entry"); done < <(env -0)
    set -a
    eval "$__wtx_command"
    set +aeu -- $?
    test -d "$__wtx_results" || exit $1
    export -n "${__wtx_reserved[@]}"
    printf "%s\0" "${__wtx_before[@]}" >"$__wtx_results/before"
    command env -0 >"$__wtx_results/after"
    dirs -l -p >"$__wtx_results/folders"
    jobs -pr >"$__wtx_results/jobs"
    __wtx_arrays=$(compgen -A arrayvar | command grep -Ev "^(BASH_|DIRSTACK|FUNCNAME|GROUPS|PIPESTATUS|__wtx_)")
    { declare -f; declare -p $__wtx_arrays "${__wtx_reserved[@]}" 2>/dev/null; } >"$__wtx_results/definitions"
    exit $1'

# Works as `bash -c` does, but the variables, arrays, functions, jobs and directory that the command leaves are kept.
function wtx_bash
    set -l __wtx_results (command mktemp -d)
    set -lx __wtx_definitions (begin
        __wtx_describe_fish_state $argv[2]
        builtin printf '%s\n' $__wtx_bash_definitions
    end | string collect)
    command bash -c $__wtx_bash_script bash $argv[2] $__wtx_results "$__wtx_reserved_names" $argv[3..]
    set -l __wtx_code $status

    # These files are missing if the command ended bash.
    if test -e $__wtx_results/definitions
        set -g __wtx_bash_definitions (string collect <$__wtx_results/definitions)
        __wtx_import_functions
        set -l __wtx_folders (string split \n <$__wtx_results/folders)
        set -q __wtx_folders[2]; or set -q dirstack; and set -g dirstack $__wtx_folders[2..]
        for __wtx_pid in (string split -n \n <$__wtx_results/jobs)
            __wtx_adopt_job $__wtx_pid
        end
    end
    if test -s $__wtx_results/after
        __wtx_import_variables $__wtx_results
    end
    command rm -rf $__wtx_results
    return $__wtx_code
end

# Prints bash code for what bash would not inherit: fish's earlier directories, and those of its variables that are not
# exported and that the command names.
function __wtx_describe_fish_state --argument-names __wtx_command
    for __wtx_name in (set --names | string match -rv '^_')
        set -qx $__wtx_name; and continue
        builtin contains -- $__wtx_name IFS $__wtx_reserved_names; and continue
        string match -qr -- "\b$__wtx_name\b" $__wtx_command; or continue
        __wtx_print_bash_call declare "$__wtx_name=$$__wtx_name"
    end
    set -q dirprev[1]; and __wtx_print_bash_call declare "OLDPWD=$dirprev[-1]"
    for __wtx_folder in $dirstack[-1..1]
        __wtx_print_bash_call 'pushd -n' $__wtx_folder
    end
end

# Prints a line of bash that quietly calls a builtin with one word.
function __wtx_print_bash_call --argument-names call word
    builtin printf "%s -- '%s' >/dev/null 2>&1\n" $call (string replace -a -- "'" "'\\''" $word | string collect)
end

# Starts a job of fish's that lasts as long as one that bash has left running, so that `wait` and `kill` reach that one.
function __wtx_adopt_job --argument-names pid
    command sh -c 'trap "kill $0; exit" HUP TERM
        while kill -0 $0 && ! grep -q ") Z " /proc/$0/stat; do sleep 0.2; done' $pid 2>/dev/null &
end

# Gives each bash function a fish function of the same name, which calls it.
function __wtx_import_functions
    # `declare -f` starts each function with a line such as "greet () ".
    for name in (string split \n -- $__wtx_bash_definitions | string replace -rf '^([\w.:-]+) \(\) $' '$1')
        eval "function $name; wtx_bash -c '$name \"\$@\"' \$argv; end" 2>/dev/null
    end
end

# Applies the difference between bash's environment before and after the command. The local variables have wtx's
# prefix, so that they hide none of those being set or erased.
function __wtx_import_variables --argument-names __wtx_results
    set -l __wtx_before (string split0 <$__wtx_results/before)
    set -l __wtx_after (string split0 <$__wtx_results/after)

    for __wtx_entry in $__wtx_after
        builtin contains -- $__wtx_entry $__wtx_before; and continue
        set -l __wtx_name (string match -r '^\w+(?==)' -- $__wtx_entry)[1]
        set -l __wtx_value (string replace -- "$__wtx_name=" '' $__wtx_entry | string collect)
        switch "$__wtx_name"
            case '' _ SHLVL OLDPWD
                # Each shell keeps these for itself.
            case PWD
                # This is the `cd` function, which keeps the history for `cd -`.
                cd $__wtx_value
            case '*'
                set -gx $__wtx_name $__wtx_value 2>/dev/null
        end
    end
    for __wtx_name in (string match -r '^\w+(?==)' -- $__wtx_before)
        string match -q -- "$__wtx_name=*" $__wtx_after; or set -e $__wtx_name 2>/dev/null
    end
end
