import { Argument, type Command } from 'commander';
import { withExamples } from '../../command.js';
import { fishScript } from '../../completion/fish.js';
import { commandPlacesOf } from '../../completion/places.js';
import { bashScript, zshScript } from '../../completion/posix.js';
import { powershellScript } from '../../completion/powershell.js';
import { print } from '../../terminal.js';

const SCRIPTS = { bash: bashScript, zsh: zshScript, fish: fishScript, powershell: powershellScript } as const;

export function define(command: Command, wholeProgram: () => Promise<Command>): void {
  withExamples(
    command,
    'completion bash > ~/.local/share/bash-completion/completions/tempodex',
    'completion zsh > ~/.zfunc/_tempodex',
    'completion fish > ~/.config/fish/completions/tempodex.fish',
    'completion powershell | Out-String | Invoke-Expression',
  )
    .addArgument(new Argument('<shell>', 'the shell that is to read the script').choices(Object.keys(SCRIPTS)))
    .action(async (shell: keyof typeof SCRIPTS) => print(SCRIPTS[shell](commandPlacesOf(await wholeProgram()))));
}
