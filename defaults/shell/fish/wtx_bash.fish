# The notebook sends fish a command that only a POSIX shell understands as: wtx_bash -c 'COMMAND'

# The bash script that runs such a command. It takes the command, a folder for its results, and then the command's own
# arguments. The arrays and functions that earlier commands left come in its environment, since they may hold secrets.
# The results are three files: the environment "before" and "after" the command, and the "definitions" of its arrays and
# functions. The variables named wtx_secret_* hold the notebook's secrets, so the script stops exporting them.
set -g __wtx_bash_script '
    __wtx_command=$1 __wtx_results=$2
    eval "$__wtx_definitions"
    unset __wtx_definitions
    export -n __wtx_command "${!wtx_secret_@}"
    shift 2
    env -0 >"$__wtx_results/before"
    set -a
    eval "$__wtx_command"
    set -- $?
    command env -0 >"$__wtx_results/after"
    __wtx_arrays=$(compgen -A arrayvar | command grep -Ev "^(BASH_|DIRSTACK|FUNCNAME|GROUPS|PIPESTATUS)")
    { declare -f; test -z "$__wtx_arrays" || declare -p $__wtx_arrays; } >"$__wtx_results/definitions"
    exit $1'

# Works as `bash -c` does, but the variables, arrays, functions and directory that the command leaves are kept.
function wtx_bash
    set -l __wtx_results (command mktemp -d)
    set -lx __wtx_definitions "$__wtx_bash_definitions"
    command bash -c $__wtx_bash_script bash $argv[2] $__wtx_results $argv[3..]
    set -l __wtx_code $status

    # These files are missing if the command ended bash.
    if test -e $__wtx_results/definitions
        set -g __wtx_bash_definitions (string collect <$__wtx_results/definitions)
        __wtx_import_functions
    end
    if test -s $__wtx_results/after
        __wtx_import_variables $__wtx_results
    end
    command rm -rf $__wtx_results
    return $__wtx_code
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
