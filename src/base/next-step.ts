// An error names what to do next as data: an operation and its input. Each face words that in its own way, the command
// line as a command and a page as a button. The command's wording is here, since it is also an error's `hint`.

type Value = string | number | boolean | readonly (string | number)[];

/** For each operation that an error may name, its command and the members of its input that are that command's arguments. */
const COMMANDS = {
  people: ['list', 'query'],
  person: ['show', 'who'],
  duplicates: ['duplicates'],
  deleteContacts: ['delete', 'who'],
  restoreContact: ['restore', 'who'],
  log: ['log', 'who'],
  undo: ['undo', 'run'],
  conflicts: ['conflicts'],
  chooseConflict: ['conflicts choose', 'id'],
  dismissConflicts: ['conflicts dismiss', 'ids'],
  books: ['book list'],
  assignBook: ['book assign', 'who', 'book'],
  addRemote: ['remote add', 'name', 'url'],
  loginRemote: ['remote login', 'name'],
  pauseRemote: ['remote pause', 'name'],
  resumeRemote: ['remote resume', 'name'],
  removeRemote: ['remote remove', 'name'],
  devices: ['device list'],
  removeDevice: ['device remove', 'name'],
  members: ['member list'],
  changeMember: ['member role', 'email', 'role'],
  tokens: ['token list'],
  removeToken: ['token remove', 'name'],
  sessions: ['web sessions'],
  repair: ['repair'],
} as const;

/** An operation that would get past an error. In the library, it is the method of that name. */
export interface NextStep {
  readonly operation: keyof typeof COMMANDS;
  readonly input: Readonly<Record<string, Value>>;
  /** The members of the input that a person has still to give. */
  readonly needs: readonly string[];
}

/** Sentences with steps in them. */
export type Advice = readonly (string | NextStep)[];

export function step(
  operation: NextStep['operation'],
  input: NextStep['input'] = {},
  needs: NextStep['needs'] = [],
): NextStep {
  return { operation, input, needs };
}

/** @example advise`Run ${step('resumeRemote', { name })} first.` */
export function advise(texts: TemplateStringsArray, ...parts: (string | NextStep | Advice)[]): Advice {
  return texts.flatMap((text, index) => [text, ...parts.slice(index, index + 1).flat()]);
}

/** @example asCommand(step('undo', { run: 3, allowDeletes: true })) // '`tempodex undo 3 --allow-deletes`' */
export function asCommand({ operation, input, needs }: NextStep): string {
  const [command, ...positions]: readonly string[] = COMMANDS[operation];
  const given = { ...Object.fromEntries(needs.map((member) => [member, member.toUpperCase()])), ...input };
  const options = Object.entries(given)
    .filter(([member]) => !positions.includes(member))
    .flatMap(([member, value]) => {
      const flag = `--${member.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
      return value === true ? [flag] : [flag, value];
    });
  const words = ['tempodex', command, ...positions.flatMap((member) => given[member] ?? []), ...options];
  return `\`${words.join(' ')}\``;
}
