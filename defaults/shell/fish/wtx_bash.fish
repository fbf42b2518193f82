# The notebook sends fish a command that only a POSIX shell understands as: wtx_bash -c 'COMMAND'

# fish or a new bash sets these variables itself, so a command's values for them are kept with its arrays and functions.
# src/notebook/parse/shell/fish-differences.ts has the same list, and sends each command that names one to bash.
set -g __wtx_reserved_names version hostname status pipestatus status_generation history umask argv last_pid \
    fish_pid fish_kill_signal fish_killring FISH_VERSION CMD_DURATION IFS OPTIND GLOBIGNORE

# The bash script that runs such a command. It takes the command, a folder for its results, the reserved names, the last
# exit code, and then the arguments of a function or alias. The definitions that earlier commands left come in its
# environment, since they may hold secrets. The variables named wtx_secret_* hold the notebook's secrets, so the script
# stops exporting them. The braces have bash read the whole script before any alias is defined.
#
# A lone program cannot change the shell, so it takes bash's place, and wtx can see that it has the keyboard. It leaves
# only the file "program". Any other command leaves these files:
#   before, after   the environment
#   definitions     bash code that restores options, arguments, aliases, functions and special variables
#   special         the names of the arrays, and of the variables that have an attribute such as "integer"
#   arrays          the first item of each array, which is what $NAME stands for
#   folders, jobs   the directories that pushd has stacked, and the process ids of the jobs
#   umask, trap     the mask and the EXIT trap, if the command has changed them
#   lost            present if the command has changed something that cannot be copied into fish
set -g __wtx_bash_script '{
    __wtx_command=$1 __wtx_results=$2 __wtx_reserved=($3) __wtx_code=$4 __wtx_arguments=("${@:5}")
    set --
    __wtx_more_than_a_program="[;&|[:cntrl:]]|[$][({][^}]*[(=]"
    [[ $__wtx_command =~ $__wtx_more_than_a_program ]] || __wtx_program=${__wtx_command%% *}
    shopt -s expand_aliases
    eval "$__wtx_definitions" 2>/dev/null
    unset __wtx_definitions
    export -n __wtx_command "${!wtx_secret_@}"
    if [[ $(type -t -- "${__wtx_program-}") == file ]]; then
        : >"$__wtx_results/program"
        (exit $__wtx_code)
        eval "exec $__wtx_command"
        exit
    fi

    __wtx_describe_process="set +f; trap -p | command grep -E \" (SIG[A-Z0-9+-]+|ERR|DEBUG|RETURN)$\"
        ulimit -Sa; ulimit -Ha; GLOBIGNORE=\"/dev/fd/6[0-3]\"; echo /dev/fd/*"
    __wtx_process=$(eval "$__wtx_describe_process")
    __wtx_terminals=
    for __wtx_fd in 0 1 2; do [[ -t $__wtx_fd ]] && __wtx_terminals+=$__wtx_fd; done
    __wtx_trap=$(trap -p EXIT) __wtx_umask=$(umask)
    __wtx_old_names=$(compgen -v)
    while IFS= read -rd "" __wtx_entry; do __wtx_before+=("$__wtx_entry"); done < <(env -0)
    set -a
    (exit $__wtx_code)
    eval "$__wtx_command"
    { __wtx_code=$?; set +aevx; } 2>/dev/null
    export -n __wtx_code
    __wtx_new_trap=$(trap -p EXIT)
    trap - EXIT
    test -d "$__wtx_results" || exit $__wtx_code

    export -n "${__wtx_reserved[@]}"
    {
        shopt -p | command grep -v " compat"
        shopt -po pipefail nounset noclobber noglob braceexpand physical
        declare -p "${__wtx_reserved[@]}" BASH_REMATCH
        [[ ${IFS+set} ]] || echo unset IFS
        (($#)) && printf "set --" && printf " %q" "$@" && echo
        declare -f
        alias -p
    } >"$__wtx_results/definitions" 2>/dev/null
    set +u
    unset IFS

    __wtx_own_names="^(BASH.*|DIRSTACK|FUNCNAME|GROUPS|PIPESTATUS|E?UID|PPID|SHELLOPTS|S?RANDOM|SECONDS|LINENO|HISTCMD"
    __wtx_own_names+="|OPTIND|MAILCHECK|EPOCH.*|LINES|COLUMNS|_|__wtx_.*|wtx_secret_.*)$"
    # After `set +a`, a new variable is not in the environment yet.
    for __wtx_name in $(compgen -v | command grep -Fxv "$__wtx_old_names" | command grep -Ev "$__wtx_own_names"); do
        export "$__wtx_name"
    done
    export -n "${__wtx_reserved[@]}"
    {
        compgen -A arrayvar
        declare -p | command sed -nE "s/^declare -[a-zA-Z]*[ilnru][a-zA-Z]* ([A-Za-z0-9_]+).*/\1/p"
    } | command grep -Ev "$__wtx_own_names" >"$__wtx_results/special"
    for __wtx_name in $(<"$__wtx_results/special"); do
        declare -p "$__wtx_name" 2>/dev/null
    done >>"$__wtx_results/definitions"
    for __wtx_name in $(compgen -A arrayvar | command grep -Ev "$__wtx_own_names"); do
        printf "%s\0" "$__wtx_name" "${!__wtx_name}"
    done >"$__wtx_results/arrays"

    printf "%s\0" "${__wtx_before[@]}" >"$__wtx_results/before"
    command env -0 >"$__wtx_results/after"
    dirs -l -p >"$__wtx_results/folders"
    jobs -pr >"$__wtx_results/jobs"
    [[ $(umask) == "$__wtx_umask" ]] || umask >"$__wtx_results/umask"
    if [[ $__wtx_new_trap != "$__wtx_trap" ]]; then
        # The words are: trap -- CODE EXIT
        eval "set -- $__wtx_new_trap"
        printf %s "$3" >"$__wtx_results/trap"
    fi
    __wtx_new_terminals=
    for __wtx_fd in 0 1 2; do [[ -t $__wtx_fd ]] && __wtx_new_terminals+=$__wtx_fd; done
    if [[ $__wtx_new_terminals != "$__wtx_terminals" || $(eval "$__wtx_describe_process") != "$__wtx_process" ]]; then
        : >"$__wtx_results/lost"
    fi
    exit $__wtx_code
}'

# Works as `bash -c` does, but the state that the command leaves is kept. If some of it cannot be, the command fails.
function wtx_bash
    set -l __wtx_last_code $status
    set -l __wtx_results (command mktemp -d)
    set -lx __wtx_definitions (begin
        __wtx_describe_fish_state $argv[2]
        builtin printf '%s\n' $__wtx_bash_definitions
    end | string collect)
    command bash -c $__wtx_bash_script bash $argv[2] $__wtx_results "$__wtx_reserved_names" $__wtx_last_code $argv[3..]
    set -l __wtx_code $status
    set -lx __wtx_is_importing 1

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
        __wtx_import_special_variables $__wtx_results
        test -e $__wtx_results/umask; and umask (string collect <$__wtx_results/umask)
    end
    if test -s $__wtx_results/trap
        set -g __wtx_exit_trap (string collect <$__wtx_results/trap)
        trap 'wtx_bash -c $__wtx_exit_trap' EXIT
    else if test -e $__wtx_results/trap
        trap - EXIT
    end

    set -l __wtx_loss
    if test -e $__wtx_results/lost
        set __wtx_loss 'left a trap, a limit or a redirection, which fish cannot take over'
    else if test $__wtx_code = 0 -a ! -e $__wtx_results/after -a ! -e $__wtx_results/program
        set __wtx_loss 'ended the bash that ran it, but not fish'
    end
    if set -q __wtx_loss[1]
        builtin echo "wtx: this command $__wtx_loss; run this notebook in bash" >&2
        test $__wtx_code = 0; and set __wtx_code 1
    end
    command rm -rf $__wtx_results
    return $__wtx_code
end

# Prints bash code for what bash would not inherit: fish's earlier directories, and those of its variables that are not
# exported and that the command names.
function __wtx_describe_fish_state --argument-names __wtx_command
    for __wtx_name in (set --names | string match -rv '^_')
        set -qx $__wtx_name; and continue
        builtin contains -- $__wtx_name $__wtx_reserved_names $__wtx_special_names; and continue
        string match -qr -- "\b$__wtx_name\b" $__wtx_command; or continue
        __wtx_print_bash_call declare "$__wtx_name=$$__wtx_name"
    end
    # This trap does nothing. It stands for fish's, so that a command which removes that one is noticed.
    functions -q __trap_handler_EXIT; and builtin echo "trap ': kept by fish' EXIT"
    set -q dirprev[1]; and __wtx_print_bash_call declare "OLDPWD=$dirprev[-1]"
    for __wtx_folder in $dirstack[-1..1]
        __wtx_print_bash_call 'pushd -n' $__wtx_folder
    end
end

# Prints a line of bash that quietly calls a builtin with one word.
function __wtx_print_bash_call --argument-names call word
    # The quotes go on first, because `string collect` drops the newlines at the end of a text.
    set -l quoted_parts "'"(string split -- "'" $word)"'"
    builtin printf '%s -- %s >/dev/null 2>&1\n' $call (string join -- "\\'" $quoted_parts | string collect)
end

# Starts a job of fish's that lasts as long as one that bash has left running, so that `wait` and `kill` reach that one.
function __wtx_adopt_job --argument-names pid
    command sh -c 'trap "kill $0; exit" HUP TERM
        while kill -0 $0 && ! grep -q ") Z " /proc/$0/stat; do sleep 0.2; done' $pid 2>/dev/null &
end

# Gives each bash function and alias a fish function of the same name, which calls it.
function __wtx_import_functions
    # `declare -f` starts each function with a line such as "greet () ", and `alias -p` prints "alias ll='ls -l'".
    set -l pattern '^(?|([\w.:-]+) \(\) |alias ([\w.:-]+)=.*)$'
    for name in (string split \n -- $__wtx_bash_definitions | string replace -rf $pattern '$1')
        # fish's own `cd` and `umask` need builtins such as `count`, and would otherwise call wtx_bash without end.
        set -l guard
        builtin -q $name; and set guard "if set -q __wtx_is_importing; builtin $name \$argv; return; end;"
        # `alias -p` has quoted this value, so a space at its end stands before a quote.
        if string match -qr -- "(?m)^alias \Q$name\E=.*[ \t]'\$" $__wtx_bash_definitions
            set guard "$guard __wtx_refuse_second_alias $name \$argv[1]; and return 1;"
        end
        eval "function $name; $guard wtx_bash -c '$name \"\${__wtx_arguments[@]}\"' \$argv; end" 2>/dev/null
    end
end

# After an alias that ends in a space, bash expands the next word too if that is an unquoted alias. fish has removed the
# quotes by now, so this function says so and succeeds if the word names an alias.
function __wtx_refuse_second_alias --argument-names name word
    string match -qr -- "(?m)^alias "(string escape --style=regex -- "$word")= $__wtx_bash_definitions; or return
    builtin echo "wtx: fish cannot expand the alias $word after the alias $name; run this notebook in bash" >&2
end

# Lets fish read each array as bash's $NAME does. Only bash knows how to assign to an array, or to a variable with an
# attribute, so from the first of those on, fish's `export` hands them to bash.
function __wtx_import_special_variables --argument-names __wtx_results
    for __wtx_name in $__wtx_special_names
        set -qx $__wtx_name; or set -eg $__wtx_name 2>/dev/null
    end
    set -g __wtx_special_names (string split -n \n <$__wtx_results/special)
    while read -lz __wtx_name; and read -lz __wtx_value
        set -gu $__wtx_name $__wtx_value 2>/dev/null
    end <$__wtx_results/arrays

    set -q __wtx_special_names[1]; and not functions -q __wtx_fish_export; and functions -q export; or return
    functions --copy export __wtx_fish_export
    function export
        for __wtx_name in (string match -r '^\w+' -- $argv)
            builtin contains -- $__wtx_name $__wtx_special_names; or continue
            wtx_bash -c 'export "${__wtx_arguments[@]}"' $argv
            return
        end
        __wtx_fish_export $argv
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
        # Unlike most commands, `string split` hands over its results whole, with any newlines.
        set -l __wtx_value (string split -m 1 -- = $__wtx_entry)[2]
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
