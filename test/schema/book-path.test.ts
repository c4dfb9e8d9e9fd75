import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { childOf, formatBookPath, isWithin, parentOf, parseBookPath, ROOT } from '../../src/schema/book-path.js';

const [work, clients] = [parseBookPath('work'), parseBookPath('work/clients')];

describe('a book path', () => {
  it.each([
    ['/', ''],
    ['/work/clients/', 'work/clients'],
    ['Old friends / school', 'Old friends/school'],
    ['cafe\u0301', 'café'],
  ])('typed as %s is "%s"', (text, path) => expect(parseBookPath(text)).toBe(path));

  it.each(['..', 'a/../b', 'a/./b', 'a//b', '//', 'a/ /b', 'a\nb'])('cannot be %j', (text) =>
    expect(() => parseBookPath(text)).toThrow('is not a book path'),
  );

  it('is shown as / for the root', () => expect([ROOT, clients].map(formatBookPath)).toEqual(['/', 'work/clients']));

  it('is within itself and its ancestors, and not within a book whose name merely starts it', () => {
    const ancestors = [ROOT, work, clients, parseBookPath('wor')];
    expect(ancestors.map((ancestor) => isWithin(clients, ancestor))).toEqual([true, true, true, false]);
  });

  it('has a parent unless it is the root', () =>
    expect([clients, work, ROOT].map(parentOf)).toEqual([work, ROOT, undefined]));

  it('has a child for any text', () => {
    expect([childOf(work, 'A/B'), childOf(ROOT, '..')]).toEqual(['work/A-B', 'unnamed']);
    fc.assert(
      fc.property(fc.oneof(fc.string(), fc.string({ unit: 'binary' })), (name) => {
        const child = childOf(work, name);
        expect([parseBookPath(child), parentOf(child)]).toEqual([child, work]);
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});
