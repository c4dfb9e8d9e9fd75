import { describe, expect, it } from 'vitest';
import { editOf } from '../../src/history/merge/edit.js';
import { needsSecondWrite, reconcileLastWrite } from '../../src/sync/pull/last-write.js';
import { contentsIn, vcard } from '../support/trees.js';

const contentsOf = (lines) => contentsIn(vcard('Ines Varga', ...lines))[0];

const WRITES = {
  // The ETag read back is the one that the write answered.
  'same ETag': { answeredEtag: 'e2', isAnswered: true },
  'no ETag': { answeredEtag: undefined, isAnswered: true },
  'other ETag': { answeredEtag: 'e9', isAnswered: true },
  'reply lost': { answeredEtag: undefined, isAnswered: false },
};

/** Whose doing it is that a card which was sent with the lines `sent` is read back with the lines `shown`. */
function verdictOn(write, sent, shown, hasSurvivedBefore) {
  const { answeredEtag, isAnswered } = WRITES[write];
  const { items } = contentsOf(sent);
  const baseline = hasSurvivedBefore ? items.map((item) => ({ shown: item, proven: true })) : [];
  const intent = { action: 'put', sent: items, day: '2025-06-15', answeredEtag };
  const contents = contentsOf(shown);
  const link = reconcileLastWrite(
    { context: {} },
    { etag: 'e1', baseline, intent },
    { etag: 'e2', contents },
    isAnswered,
  );
  const { added, removed } = editOf(link.baseline, contents, '2025-06-15', {});
  if (added.length + removed.length > 0) return 'an edit';
  return link.isInDoubt ? 'sent again' : 'a habit';
}

describe("a difference in a card that is read back: the server's habit or a person's edit?", () => {
  const [SHOE, TEL, OTHER_TEL] = ['X-SHOE:41', 'TEL:+441134960001', 'TEL:+441134960777'];
  const [URL, CUT_URL] = ['URL:https://x.example/1,2', 'URL:https://x.example/1'];

  // biome-ignore format: a table
  it.each([
    // write       sent    read back      survived before  verdict
    ['same ETag',  [SHOE], [],            false,           'a habit'],
    ['same ETag',  [SHOE], [],            true,            'a habit'],
    ['same ETag',  [TEL],  [OTHER_TEL],   false,           'a habit'],
    ['same ETag',  [],     [TEL],         false,           'a habit'],
    ['no ETag',    [SHOE], [],            false,           'a habit'],
    ['no ETag',    [URL],  [CUT_URL],     false,           'a habit'],
    ['no ETag',    [TEL],  [OTHER_TEL],   false,           'an edit'],
    ['no ETag',    [],     [TEL],         false,           'an edit'],
    ['no ETag',    [],     ['X-STAMP:1'], false,           'a habit'],
    ['other ETag', [SHOE], [],            true,            'an edit'],
    ['other ETag', [SHOE], [],            false,           'sent again'],
    ['other ETag', [],     ['X-STAMP:1'], false,           'an edit'],
    ['reply lost', [SHOE], [],            true,            'an edit'],
    ['reply lost', [URL],  [CUT_URL],     false,           'sent again'],
    ['reply lost', [],     [TEL],         false,           'an edit'],
  ])('%s: sent %j, read %j, survived before: %s, is %s', (write, sent, shown, hasSurvivedBefore, verdict) => {
    expect(verdictOn(write, sent, shown, hasSurvivedBefore)).toBe(verdict);
  });

  // biome-ignore format: a table
  it.each([
    // landed  ETag moved  unexplained  second try  sent again
    [true,     true,       false,       false,      false],
    [true,     true,       true,        false,      true],
    [true,     false,      false,       false,      true],
    [true,     true,       true,        true,       false],
    [true,     false,      false,       true,       false],
    [false,    true,       false,       false,      false],
    [false,    true,       true,        false,      true],
    [false,    true,       false,       true,       true],
  ])('landed %s, moved %s, unexplained %s, second try %s: sent again %s', (...row) => {
    const [hasLanded, hasEtagMoved, isUnexplained, wasInDoubt, expected] = row;
    expect(needsSecondWrite({ hasLanded, hasEtagMoved, isUnexplained, wasInDoubt })).toBe(expected);
  });
});
