import { completionStatesOf, type Flag, type Place } from './places.js';

const quoted = (text: string) => `'${text.replace(/['\\]/g, '\\$&')}'`;

function flagRule({ names, description, value }: Flag): string {
  const choices = value?.words.map(([word]) => word).join(' ');
  return [
    ...names.map((name) => (name.startsWith('--') ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`)),
    ...(value ? [value.takesFiles ? '-r -F' : '-x'] : []),
    ...(choices ? [`-a ${quoted(choices)}`] : []),
    `-d ${quoted(description)}`,
  ].join(' ');
}

export function fishScript(places: readonly Place[]): string {
  const options = completionStatesOf(places).filter(({ isValue }) => isValue);
  const rules = places.flatMap(({ path, words, flags, takesFiles }) =>
    [
      ...words.map(([word, description]) => `-a ${quoted(word)} -d ${quoted(description)}`),
      ...flags.map(flagRule),
      ...(takesFiles ? ['-F'] : []),
    ].map((rule) => `complete -c tempodex -n "__tempodex_at ${quoted(path)}" ${rule}`),
  );
  return `function __tempodex_at
    set -l place tempodex
    set -l is_value false
    for word in (commandline -opc)[2..-1]
        if $is_value
            set is_value false
        else if contains -- "$place $word" ${places.map(({ path }) => quoted(path)).join(' ')}
            set place "$place $word"
        else if contains -- "$place $word" ${options.map(({ key }) => quoted(key)).join(' ')}
            set is_value true
        end
    end
    test "$place" = "$argv[1]"
end
complete -c tempodex -e
complete -c tempodex -f
${rules.join('\n')}`;
}
