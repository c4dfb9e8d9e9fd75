import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseXml } from '../../src/dav/xml.js';

const ROOT = '<d:multistatus xmlns:d="DAV:">';
const documentOf = (children) => `${ROOT}${children.join('')}</d:multistatus>`;
const response = (href, data) =>
  `\n<d:response><d:href>${href}</d:href><d:prop><d:etag/><data xmlns="urn:x" kind="a">${data}</data></d:prop></d:response>`;

function childrenIn(document) {
  try {
    return parseXml(document).children;
  } catch (error) {
    return error.code;
  }
}

test('siblings with the same markup each have their own texts', () => {
  const [, second, third] = childrenIn(
    documentOf([response('a', 'one'), response('b&amp;c', '<![CDATA[<two>\r\nZoë]]>'), response('d', 'x&#13;\ny')]),
  );
  const textsOf = ({ children: [href, prop] }) => [href.text, prop.children[1].text];
  expect(textsOf(second)).toEqual(['b&c', '<two>\r\nZoë']);
  expect(textsOf(third)).toEqual(['d', 'x\r\ny']);
  expect(third.children[1].children[1]).toMatchObject({ namespace: 'urn:x', name: 'data', attributes: { kind: 'a' } });
});

test('a document that is cut off after a run of siblings is refused', () => {
  const whole = documentOf([response('a', '1'), response('b', '2'), response('c', '3')]);
  for (let length = 1; length < whole.length; length++)
    expect(childrenIn(whole.slice(0, length))).toBe('invalid-input');
});

test('a child reads the same after its siblings as it does alone, however odd its texts are', () => {
  const sound = [
    'a',
    'é',
    '😀',
    ' ',
    '\r',
    '\n',
    '\r\n',
    '>',
    ']',
    '\x85',
    '\u2028',
    '&amp;',
    '&#13;',
    '&#10;',
    '&quot;',
  ];
  const markup = [
    '<![CDATA[x\r\n</a>&]]>',
    '<![CDATA[]]>',
    '<![CDATA[]]]>',
    '<!-- </c> -->',
    '<b/>',
    '<b>c</b>',
    '<?p q?>',
  ];
  const broken = ['&', '&no;', '<', ']]>', '\x01', '\uffff', '</data>'];
  const piece = fc.oneof(
    { weight: 30, arbitrary: fc.constantFrom(...sound) },
    { weight: 10, arbitrary: fc.constantFrom(...markup) },
    { weight: 1, arbitrary: fc.constantFrom(...broken) },
  );
  const text = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(''));
  const child = fc.oneof(
    { weight: 8, arbitrary: fc.tuple(text, text).map(([href, data]) => response(href, data)) },
    { weight: 1, arbitrary: fc.constantFrom('<d:token/>', '<d:token>t</d:token>', '<!-- --><d:token></d:token >') },
  );
  fc.assert(
    fc.property(fc.array(child, { minLength: 2, maxLength: 6 }), (children) => {
      const alone = children.map((one) => childrenIn(documentOf([one])));
      expect(childrenIn(documentOf(children))).toEqual(
        alone.includes('invalid-input') ? 'invalid-input' : alone.flat(),
      );
    }),
    { seed: 17, numRuns: 3000 },
  );
});
