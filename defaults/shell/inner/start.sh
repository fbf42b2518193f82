# The first thing that an inner bash, zsh or POSIX shell runs. An inner shell is one that was opened inside the pane's
# own, by ssh or the like. src/notebook/run/pane/set-up-scripts.ts joins the files that it needs, and drops every line
# that starts with "#".

# None of wtx's variables may be exported, or a child shell would print this shell's marks. So `set -a` is off until
# finish.sh, and an inherited __wtx_nonce is unset, which also stops it being exported.
__wtx_user_options=$-
\set +a
\unset __wtx_nonce
# The script that manages to turn the marks on sets this to bash, zsh or posix, and finish.sh reports it to wtx.
__wtx_dialect=none
