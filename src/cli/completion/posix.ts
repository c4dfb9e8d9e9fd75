import { completionStatesOf, type Place, type State, type Word } from './places.js';

const quoted = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`;

/** The body of a loop over the words typed so far. It leaves their command in `place`, and in `option` one that lacks its value. */
function walk(states: readonly State[]): string {
  const keys = (isValue: boolean) => states.flatMap((state) => (state.isValue === isValue ? quoted(state.key) : []));
  return `    if [[ -n $option ]]; then
      [[ $word == '=' ]] || option=
      continue
    fi
    case "$place $word" in
      ${keys(false).join('|')}) place="$place $word" ;;
      ${keys(true).join('|')}) option=" $word" ;;
    esac`;
}

/** Sets `offers`, `flags` and `files` for where the line stands. */
function lookUp(states: readonly State[], write: (word: Word) => string): string {
  const list = (words: readonly Word[]) => `(${words.map((word) => quoted(write(word))).join(' ')})`;
  const cases = states
    .filter(({ words, flags, takesFiles }) => words.length + flags.length > 0 || takesFiles)
    .map(
      ({ key, words, flags, takesFiles }) =>
        `    ${quoted(key)}) offers=${list(words)}; flags=${list(flags)}${takesFiles ? '; files=1' : ''} ;;`,
    );
  return `  case "$place$option" in\n${cases.join('\n')}\n  esac`;
}

/** It keeps to what the bash 3.2 of macOS has. */
export function bashScript(places: readonly Place[]): string {
  const states = completionStatesOf(places);
  return `_tempodex() {
  local place=tempodex option= files= word current=\${COMP_WORDS[COMP_CWORD]-} offers=() flags=()
  for word in "\${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
${walk(states)}
  done
${lookUp(states, ([word]) => word)}
  [[ $current == '=' ]] && current=
  [[ $current == -* ]] && offers=(\${flags[@]+"\${flags[@]}"}) && files=
  COMPREPLY=($(compgen -W "\${offers[*]-}" -- "$current"))
  [[ -n $files ]] || compopt +o default 2>/dev/null
  return 0
}
complete -o default -F _tempodex tempodex`;
}

/** It works both as a file on `fpath` and when sourced. */
export function zshScript(places: readonly Place[]): string {
  const states = completionStatesOf(places);
  return `#compdef tempodex
_tempodex() {
  local place=tempodex option= files= word
  local -a offers flags
  for word in "\${(@)words[2,CURRENT-1]}"; do
${walk(states)}
  done
  if [[ $PREFIX == --*=* ]]; then
    option=" \${PREFIX%%=*}"
    compset -P 1 '*='
  fi
${lookUp(states, ([word, description]) => word.replaceAll(':', '\\:') + (description && `:${description}`))}
  if [[ $PREFIX == -* ]]; then _describe option flags
  elif [[ -n $files ]]; then _files
  else _describe value offers
  fi
}
if [[ $funcstack[1] == _tempodex ]]; then _tempodex "$@"; else compdef _tempodex tempodex; fi`;
}
