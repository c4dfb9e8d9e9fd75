import { expect, it } from 'vitest';
import { TempodexError } from '../../src/base/errors.js';
import { advise, asCommand, step } from '../../src/base/next-step.js';

it.each([
  [step('books'), 'book list'],
  [step('undo', { run: 3, allowDeletes: true }), 'undo 3 --allow-deletes'],
  [step('dismissConflicts', { ids: [3, 4] }), 'conflicts dismiss 3 4'],
  [step('assignBook', { who: ['ines'], only: true }, ['book']), 'book assign ines BOOK --only'],
  [step('log', {}, ['who', 'field']), 'log WHO --field FIELD'],
])('words %j as the command %s', (next, command) => expect(asCommand(next)).toBe(`\`tempodex ${command}\``));

it("gives an error's steps as data, as commands and in another face's words", () => {
  const hint = advise`To sync ${'home'}, run ${step('resumeRemote', { name: 'home' })} first.`;
  const error = new TempodexError('usage', 'It is paused.', { hint });
  expect(error.next).toEqual([{ operation: 'resumeRemote', input: { name: 'home' }, needs: [] }]);
  expect(error.hint).toBe('To sync home, run `tempodex remote resume home` first.');
  expect(error.wordHint(() => 'Resume')).toBe('To sync home, run Resume first.');
});

it.each(['Try again.', undefined])('keeps the plain hint %s as it is', (hint) => {
  expect(new TempodexError('usage', 'It failed.', { hint })).toMatchObject({ hint, next: [] });
});
