# These two functions call the user's own widgets, which must run with the user's options, so this file is not
# loaded under `emulate` as hooks.zsh is.
# hooks.zsh makes numbered copies of the first, and ${(%):-%N} is the name of the copy that is running.
__wtx_line_init_template() {
  \__wtx_line_init ${(%):-%N} && \builtin zle ${(%):-%N}_earlier -- "$@" || \builtin true
}
__wtx_line_finish() {
  \builtin zle __wtx_user_line_finish -- "$@" && \__wtx_end_line || \__wtx_end_line
}
