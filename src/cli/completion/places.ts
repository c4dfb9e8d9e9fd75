import type { Command } from 'commander';

export type Word = readonly [word: string, description: string];

/** What may be typed as an option's value, or after a command. */
interface Offer {
  readonly words: readonly Word[];
  readonly takesFiles: boolean;
}

export interface Flag {
  /** Such as `-o` and `--output`. */
  readonly names: readonly string[];
  readonly description: string;
  readonly value: Offer | undefined;
}

/** A command or subcommand. */
export interface Place extends Offer {
  /** Such as `tempodex remote add`. */
  readonly path: string;
  readonly flags: readonly Flag[];
}

/** A book's path is no file's. */
const namesFile = (usage: string) => /file|folder|path/i.test(usage) && !/\bbook\b/.test(usage);
const wordsOf = (choices: readonly string[] = []) => choices.map((choice): Word => [choice, '']);

/** The command and all below it, as their help shows them. */
export function commandPlacesOf(command: Command, path = command.name()): Place[] {
  const help = command.createHelp();
  const subcommands = help.visibleCommands(command);
  const place: Place = {
    path,
    words: [
      ...subcommands.map((sub): Word => [sub.name(), help.subcommandDescription(sub)]),
      ...command.registeredArguments.flatMap(({ argChoices }) => wordsOf(argChoices)),
    ],
    takesFiles: command.registeredArguments.some((argument) => namesFile(`${path} ${argument.name()}`)),
    flags: help.visibleOptions(command).map(({ short, long, flags, description, required, argChoices }) => ({
      names: [short ?? [], long ?? []].flat(),
      description,
      value: required || argChoices ? { words: wordsOf(argChoices), takesFiles: namesFile(flags) } : undefined,
    })),
  };
  // Commander keeps its `help` command apart, with no parent.
  const helpPlace: Place = { path: `${path} help`, words: place.words, takesFiles: false, flags: [] };
  return [
    place,
    ...subcommands.flatMap((sub) => (sub.parent ? commandPlacesOf(sub, `${path} ${sub.name()}`) : helpPlace)),
  ];
}

/** Where a line may stand: after a command, or after one of its options that takes a value. */
export interface State extends Offer {
  /** A place's path, followed by the option if there is one. */
  readonly key: string;
  readonly flags: readonly Word[];
  readonly isValue: boolean;
}

export function completionStatesOf(places: readonly Place[]): State[] {
  return places.flatMap(({ path, flags, ...offer }) => [
    {
      ...offer,
      key: path,
      isValue: false,
      flags: flags.flatMap(({ names, description }) => names.map((name): Word => [name, description])),
    },
    ...flags.flatMap(({ names, value }) =>
      value ? names.map((name) => ({ ...value, key: `${path} ${name}`, isValue: true, flags: [] })) : [],
    ),
  ]);
}
