# These two functions call the user's own widgets, which must run with the user's options, so this file is not
# loaded under `emulate` as hooks.zsh is.
# hooks.zsh makes numbered copies of the first, and ${(%):-%N} is the name of the copy that is running. The widget
# that a copy has replaced is kept under that name with "_earlier" added.
__wtx_line_init_template() {
  \__wtx_line_init ${(%):-%N} && \builtin zle ${(%):-%N}_earlier -- "$@" || \builtin true
}
# keys.zsh puts this in place of the user's zle-line-finish widget, for one line that the notebook enters.
__wtx_line_finish() {
  \builtin zle __wtx_user_line_finish -- "$@" && \__wtx_end_line || \__wtx_end_line
}
