import { expect, it } from 'vitest';
import { changesOf, draftOf, rebased } from '../../src/web/form/draft.js';

const row = (key, field, value) => ({ key, field, value, parts: null, from: null, until: null });
const formOf = (id, ...rows) => draftOf({ id, version: rows.length, rows }, '2025-06-15');
const typed = (draft, field, value) => ({
  ...draft,
  rows: draft.rows.map((one) => (one.field === field ? { ...one, value } : one)),
});

it('sends nothing of a form that was not touched, and ends a value that was emptied', () => {
  const draft = formOf('a', row('1', 'name', 'Bo Ek'), row('2', 'phone', '*31#'));
  expect(changesOf(draft)).toEqual([]);
  expect(changesOf(typed(draft, 'phone', ' '))).toEqual([{ field: 'phone', row: '2', remove: true }]);
});

it('joins a note that was typed with one that was written elsewhere meanwhile', () => {
  const draft = typed(formOf('a', row('1', 'note', 'Old')), 'note', 'Mine');
  const both = rebased(draft, formOf('b', row('2', 'note', 'Theirs')));
  expect(changesOf(both)).toEqual([{ field: 'note', row: '2', value: 'Theirs\n\nMine' }]);
  expect(both.who).toBe('b');
});
