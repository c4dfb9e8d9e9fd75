const drop = (pattern) => (lines) => lines.filter((line) => !pattern.test(line));
const inside = (change) => (lines) => [...lines.slice(0, 2), ...change(lines.slice(2, -1)), lines.at(-1)];

/** The kinds of server in the simulation: their habits, and the fields that each cannot store. */
export const SERVERS = {
  faithful: { habits: {}, loses: [] },
  'without tokens': { habits: { noTokens: true }, loses: [] },
  forgetful: { habits: { noEtag: true, rewrite: drop(/^X-SHOE/) }, loses: ['X-SHOE'] },
  // Like Radicale.
  cutting: {
    habits: { rewrite: inside((lines) => lines.map((line) => line.replace(/^(URL.*?),.*/, '$1')).sort()) },
    loses: [],
  },
  // Like Google.
  renaming: {
    habits: {
      ownUid: true,
      noEtag: true,
      rewrite: (lines) =>
        drop(/^CATEGORIES/)(lines).map((line) =>
          line.replace(/^TEL[^:]*:\+44/, 'TEL;TYPE=PREF:+44 ').replace(/^(EMAIL)[^:]*/, '$1'),
        ),
    },
    loses: ['CATEGORIES'],
  },
  'renaming in silence': { habits: { ownUid: 'silent', rewrite: drop(/^X-SHOE/) }, loses: ['X-SHOE'] },
  chatty: {
    habits: { rewrite: inside((lines) => [...drop(/^X-STAMP|^TITLE/)(lines), 'X-STAMP:kept']) },
    loses: ['TITLE'],
  },
};

/** How each field spells a value. Every value holds a serial number of its own, which no server's habit touches. */
export const FIELDS = {
  EMAIL: (serial) => `EMAIL;TYPE=WORK:v${serial}@x.example`,
  TEL: (serial) => `TEL;TYPE=CELL:+441134${serial}`,
  URL: (serial) => `URL:https://maps.example/${serial},whole`,
  'X-SHOE': (serial) => `X-SHOE:${serial}`,
  CATEGORIES: (serial) => `CATEGORIES:c${serial}`,
  TITLE: (serial) => `TITLE:t${serial}`,
  NOTE: (serial) => `NOTE:n${serial}`,
};

export const FIRST_SERIAL = 700_000;

/** The serial numbers of the values in some lines. */
export function serialsIn(lines) {
  const valued = lines.filter((line) => Object.keys(FIELDS).some((field) => line.startsWith(field)));
  return valued.flatMap((line) => line.match(/70\d{4}(?!\d)/g) ?? []).map(Number);
}
