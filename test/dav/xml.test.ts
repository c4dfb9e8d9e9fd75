import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { childOf, escapeXml, parseXml, replaceForbidden } from '../../src/dav/xml.js';

describe('reading XML', () => {
  it('knows elements by namespace, whatever the prefix', () => {
    const root = parseXml(
      '\ufeff\n<?xml version="1.0"?><a:r xmlns:a="one" xmlns="two"><x n="1"/><a:x>1.10</a:x></a:r>',
    );
    expect(childOf(root, 'one', 'x')?.text).toBe('1.10');
    expect(childOf(root, 'two', 'x')?.attributes).toEqual({ n: '1' });
  });

  it('joins split CDATA and keeps line ends as they were written', () => {
    const root = parseXml('<r>\r\n<x> 🙂a\r\n<![CDATA[]]]]><![CDATA[>\r&amp;\n]]>&lt;\r\n</x></r>');
    expect(root.children[0]?.text).toBe(' 🙂a\r\n]]>\r&amp;\n<\r\n');
  });

  it('hands over the children of the root one by one instead of keeping them', () => {
    const seen: string[] = [];
    const root = parseXml('<r><a><deep/></a><b/></r>', { onChild: ({ name }) => seen.push(name) });
    expect([seen, root.children]).toEqual([['a', 'b'], []]);
  });

  it.each([
    ['a DTD', '<!DOCTYPE r [<!ENTITY e "x">]><r/>'],
    ['an undefined entity', '<r>&e;</r>'],
    ['deep nesting', `${'<r>'.repeat(33)}${'</r>'.repeat(33)}`],
    ['a document that is cut off', '<r><a/>'],
    ['a second root', '<r/><r/>'],
    ['nothing', ''],
  ])('refuses %s', (_, text) => {
    expect(() => parseXml(text)).toThrow('The XML cannot be read');
  });

  it('reads back any escaped text, but for the characters that XML cannot hold', () => {
    const text = fc.oneof(fc.string({ unit: 'binary-ascii' }), fc.string({ unit: 'binary' }));
    fc.assert(
      fc.property(text, (value) => {
        expect(parseXml(`<r><x>${escapeXml(value)}</x></r>`).children[0]?.text).toBe(replaceForbidden(value));
      }),
    );
  });
});
