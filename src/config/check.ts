import { type Document, isMap, isScalar, LineCounter, parseDocument, visit } from 'yaml';
import { z } from 'zod';
import { TempodexError } from '../base/errors.js';
import { type Config, configSchema } from './settings.js';

/** A YAML file that is well formed. */
interface Source {
  readonly document: Document;
  /** The file, and the line of an offset in it. */
  readonly where: (offset: number | undefined) => string;
}

interface Problem {
  readonly path: readonly PropertyKey[];
  readonly message: string;
}

const MOST_PROBLEMS = 10;
const PASSWORD_HINT =
  'Name a variable with passwordEnv or a command with passwordCommand, or run "tempodex remote login NAME" to keep it in a private file.';
const TYPE_WORDS: Readonly<Record<string, string>> = {
  string: 'text (put it in quotes)',
  boolean: 'true or false',
  number: 'a number',
  int: 'a whole number',
};

// The parser's own messages quote the file, so neither they nor its errors are passed on.
export function parseSource(text: string, file: string): Source {
  const lineCounter = new LineCounter();
  // With stringKeys a remote named 007 is not the number 7.
  const document = parseDocument(text, { lineCounter, stringKeys: true, prettyErrors: false, logLevel: 'error' });
  const where = (offset: number | undefined) =>
    offset === undefined ? file : `${file}, line ${lineCounter.linePos(offset).line}`;
  const refuse = (offset: number | undefined, fault: string): never => {
    throw new TempodexError('config', `${where(offset)}: this is not valid YAML (${fault}).`, {
      hint: 'Indent with spaces, give each key once, and quote a value that starts with punctuation or holds ": ".',
    });
  };
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) refuse(fault.pos[0], fault.code.toLowerCase().replaceAll('_', ' '));
  visit(document, {
    Alias: (_, alias) => {
      if (!alias.resolve(document)) refuse(alias.range?.[0], 'a value that starts with * needs quotes');
    },
    Pair: (_, { key }) => {
      // zod passes over this key in silence.
      if (isScalar(key) && key.value === '__proto__') refuse(key.range?.[0], '__proto__ cannot be a key');
    },
  });
  return { document, where };
}

function wordIssue(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'invalid_type':
      if (issue.input === undefined) return 'is missing';
      return issue.input === null ? 'has no value' : `must be ${TYPE_WORDS[issue.expected] ?? 'keys with values'}`;
    case 'invalid_value':
      return `must be one of ${issue.values.join(', ')}`;
    case 'too_small':
      return `must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`;
    case 'too_big':
      return `must be at most ${issue.maximum}`;
    case 'unrecognized_keys':
      // Only here does zod say which object it was. `problemsOf` words the message from its keys.
      return issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape).join(' ') : '';
    default:
      return undefined;
  }
}

/** Finds `timeZone` for `time_zone`, `user` for `username` and `remotes` for `remote`. */
function wordUnknown(key: string, known: readonly string[]): string {
  if (key === 'password') return 'is refused, since passwords are not kept in this file';
  const letters = (text: string) => text.toLowerCase().replace(/[^a-z]/g, '');
  const begins = (text: string, start: string) => letters(start).length > 2 && letters(text).startsWith(letters(start));
  const meant = known.filter((other) => begins(key, other) || begins(other, key));
  return `is not a known setting${meant.length > 0 ? `; perhaps you mean ${meant.join(' or ')}` : ''}`;
}

function problemsOf(issue: z.core.$ZodIssue): Problem[] {
  if (issue.code !== 'unrecognized_keys') return [issue];
  return issue.keys.map((key) => ({
    path: [...issue.path, key],
    message: wordUnknown(key, issue.message.split(' ')),
  }));
}

/** Where the key stands, or else its nearest parent. */
function offsetOf(document: Document, path: readonly PropertyKey[]): number | undefined {
  if (path.length === 0) return document.contents?.range?.[0];
  const parent = document.getIn(path.slice(0, -1), true);
  const keys = isMap(parent) ? parent.items.map(({ key }) => key).filter(isScalar) : [];
  return keys.find(({ value }) => value === path.at(-1))?.range?.[0] ?? offsetOf(document, path.slice(0, -1));
}

/** A missing space turns `password:secret` into a key, so a key is shown only as far as it looks like one. */
function formatKey(path: readonly PropertyKey[]): string {
  return path.map((key) => String(key).replace(/[^\w.-].*/s, '…')).join('.') || 'the configuration';
}

export function checkSource({ document, where }: Source): Config {
  // Aliases become shared references and the schema is shallow, so their number needs no limit.
  const result = configSchema.safeParse(document.toJS({ maxAliasCount: -1 }) ?? {}, { error: wordIssue });
  if (result.success) return result.data;
  const problems = result.error.issues.flatMap(problemsOf);
  const lines = problems
    .slice(0, MOST_PROBLEMS)
    .map(({ path, message }) => `${where(offsetOf(document, path))}: ${formatKey(path)} ${message}.`);
  const hasPassword = problems.some(({ path }) => path.at(-1) === 'password');
  const [first = '', ...details] = lines;
  throw new TempodexError('config', first, {
    details,
    hint: hasPassword ? PASSWORD_HINT : 'docs/reference/configuration.md lists every setting.',
  });
}
