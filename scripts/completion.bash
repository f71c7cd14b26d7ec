# shellcheck shell=bash
# Bash completion for echelon. Commands and options are read from its --help.
_echelon() {
  local word=${COMP_WORDS[COMP_CWORD]} choices=""
  case $COMP_CWORD:${COMP_WORDS[COMP_CWORD - 1]}:$word in
    1:*) choices=$("$1" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p') ;;
    *:--format:*) choices="tables holmberg orlib diaz tbed" ;;
    *:--method:*) choices="portfolio paper" ;;
    *:--against:*) choices="co2 distance" ;;
    *:--decimal:*) choices="point comma" ;;
    *:--config:*) choices="paper fast default thorough" ;;
    *:*:-*) choices=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -n 's/^  \(-. \[ \)\?\(--[a-z-]\+\).*/\2/p') ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _echelon echelon
