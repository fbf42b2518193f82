# Turns on the marks in an inner zsh. __wtx_script holds the hooks that a pane's own zsh loads too.

# Functions that are defined under `emulate -c` run with these options, whatever options the user has set.
\builtin emulate -R zsh +o aliases +o xtrace +o debug_before_cmd -o local_traps -c 'builtin eval "$__wtx_script"'
__wtx_begin_prompt
__wtx_dialect=zsh
