import { completionStatesOf, type Place, type Word } from './places.js';

/** PowerShell takes typographic quotes for plain ones. */
const quoted = (text: string) => `'${text.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
/** A tooltip may not be empty. */
const table = (words: readonly Word[]) =>
  `[ordered]@{ ${words.map(([word, description]) => `${quoted(word)} = ${quoted(description || word)}`).join('; ')} }`;

/** Where it offers nothing, PowerShell offers files. */
export function powershellScript(places: readonly Place[]): string {
  const states = completionStatesOf(places).map(
    ({ key, words, flags, isValue }) =>
      `        ${quoted(key)} = @{ IsValue = $${isValue}; Words = ${table(words)}; Flags = ${table(flags)} }`,
  );
  return `Register-ArgumentCompleter -Native -CommandName tempodex -ScriptBlock {
    param($current, $command, $cursor)
    $states = @{
${states.join('\n')}
    }
    $place = 'tempodex'
    $option = ''
    foreach ($element in $command.CommandElements | Select-Object -Skip 1) {
        if ($element.Extent.EndOffset -ge $cursor) { break }
        $word = $element.Extent.Text
        if ($option) { $option = '' }
        elseif ($states.ContainsKey("$place $word")) {
            if ($states["$place $word"].IsValue) { $option = " $word" } else { $place = "$place $word" }
        }
    }
    $state = $states["$place$option"]
    $offers = if ($current.StartsWith('-')) { $state.Flags } else { $state.Words }
    $offers.GetEnumerator() | Where-Object { $_.Key.StartsWith($current) } | ForEach-Object {
        [System.Management.Automation.CompletionResult]::new($_.Key, $_.Key, 'ParameterValue', $_.Value)
    }
}`;
}
