import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { TempodexError } from '../base/errors.js';
import { openContactText } from '../operations/contacts/edit.js';
import type { EditResult } from '../operations/contacts/results.js';
import { numberedLinesOf, type Sheet } from '../operations/editing/sheet.js';
import { discardDraft, draftPath, readDraft, writeDraft } from '../operations/local/drafts.js';
import type { Workspace } from '../operations/workspace.js';
import { ask, canAsk } from './prompt.js';
import { warn } from './terminal.js';

const IS_WINDOWS = process.platform === 'win32';

function editorCommand(): string {
  const { env } = process;
  const command = env.VISUAL?.trim() || env.EDITOR?.trim() || (canAsk() && (IS_WINDOWS ? 'notepad' : 'vi'));
  if (command) return command;
  throw new TempodexError('usage', 'No change was given, and there is no editor to open.', {
    hint: 'Give an option such as --email ADDRESS, or set VISUAL or EDITOR.',
  });
}

/** The command may have arguments, so a shell reads it. The path goes by a variable, so the shell does not. */
async function runEditor(command: string, path: string): Promise<boolean> {
  const env = { ...process.env, TEMPODEX_DRAFT: path };
  const file = IS_WINDOWS ? '"%TEMPODEX_DRAFT%"' : '"$TEMPODEX_DRAFT"';
  // Standard output is for our result, which a script may be reading.
  const [code] = await once(spawn(`${command} ${file}`, { shell: true, env, stdio: [0, 2, 2] }), 'close');
  return code === 0;
}

const saysTheSame = ({ rows }: Sheet, text: string) =>
  rows
    .map(({ line }) => line)
    .sort()
    .join('\n') ===
  numberedLinesOf(text)
    .map(({ line }) => line)
    .sort()
    .join('\n');

async function wantsAnotherTry({ message, details, hint }: TempodexError): Promise<boolean> {
  warn(`error: ${message}`, ...details.map((line) => `  ${line}`), ...(hint ? [hint] : []));
  return !/^\s*n/i.test(await ask('Edit it again? [Y/n] ').catch(() => 'no'));
}

/** Opens the contact in the person's editor until it is saved or given up. Text that is not saved stays in a draft. */
export async function editInEditor(workspace: Workspace, who: string): Promise<EditResult> {
  const { home } = workspace;
  const command = editorCommand();
  const contact = await openContactText(workspace, who);
  const path = draftPath(home, contact.id);
  const kept = (message: string, details: readonly string[] = []) =>
    new TempodexError('invalid-input', message, {
      details,
      hint: `Your text is kept in ${path}. \`tempodex edit ${contact.handle}\` opens it again; empty it to give it up.`,
    });
  const draft = await readDraft(home, contact.id);
  const isResumed = draft && !saysTheSame(draft.sheet, draft.text) && numberedLinesOf(draft.text).length > 0;
  const sheet = isResumed ? draft.sheet : contact.sheet;
  if (isResumed) warn('Going on with the text that was not saved last time.');
  else await writeDraft(home, contact.id, sheet, contact.text);

  for (;;) {
    const hasSucceeded = await runEditor(command, path);
    const text = (await readDraft(home, contact.id))?.text ?? '';
    const isIdle = numberedLinesOf(text).length === 0 || saysTheSame(sheet, text);
    if (!hasSucceeded) {
      const message = `The editor (${command}) failed, and nothing was changed.`;
      if (!isIdle) throw kept(message);
      await discardDraft(home, contact.id);
      throw new TempodexError('invalid-input', message, { hint: 'VISUAL, or else EDITOR, names the editor.' });
    }
    try {
      const result = await contact.save(sheet, isIdle ? undefined : text);
      await discardDraft(home, contact.id);
      return result;
    } catch (error) {
      if (!(error instanceof TempodexError)) throw error;
      if (!canAsk()) throw kept(error.message, [...error.details, ...(error.hint ? [error.hint] : [])]);
      if (!(await wantsAnotherTry(error))) throw kept('Nothing was changed.');
    }
  }
}
