// Every value that people enter holds a serial number of its own, which no server's habit touches. So a card can be read
// without any of the engine's code, and says by itself whose values it holds.

export const FIRST_SERIAL = 700_000;
const SERIALS = /70\d{4}(?!\d)/g;

/** The line that enters a value of each field. An address has two values: its street and its postcode. */
export const FIELDS = {
  EMAIL: (serial) => `EMAIL;TYPE=WORK:v${serial}@x.example`,
  TEL: (serial) => `TEL;TYPE=CELL:+441134${serial}`,
  URL: (serial) => `URL:https://maps.example/${serial},whole`,
  'X-SHOE': (serial) => `X-SHOE:${serial}`,
  CATEGORIES: (serial) => `CATEGORIES:c${serial}`,
  TITLE: (serial) => `TITLE:t${serial}`,
  NOTE: (serial) => `NOTE:n${serial}`,
};

export const addressLine = (street, postcode) => `ADR;TYPE=HOME:;;${street} Heron Row;Leeds;;LS${postcode};`;

/** The fields whose order, spelling and preference people care about, and the ways to spell a value. */
export const SPELLINGS = {
  EMAIL: (serial) => [`v${serial}@x.example`, `V${serial}@x.example`, `v${serial}@X.EXAMPLE`],
  TEL: (serial) => [`+441134${serial}`, `+44 1134 ${serial}`, `+44-1134-${serial}`],
};

const ENVELOPE = /^(?:BEGIN|END|VERSION):/;

/** A card's lines, without those that every card has. */
export const linesIn = (text) =>
  text
    .replaceAll('\r\n ', '')
    .split('\r\n')
    .filter((line) => line && !ENVELOPE.test(line));

export const textOf = (lines) => ['BEGIN:VCARD', 'VERSION:3.0', ...lines, 'END:VCARD', ''].join('\r\n');

export const fieldOf = (line) => /^(?:\w+\.)?([\w-]+)/.exec(line)[1];

/** Reads what the model cares about. `values` are in the card's order, and `line` is an index into `lines`. */
export function readCard(lines) {
  const card = { lines, values: [], serials: [], name: undefined, rev: undefined, birthday: undefined };
  for (const [index, line] of lines.entries()) {
    const field = fieldOf(line);
    const colon = line.indexOf(':');
    const text = line.slice(colon + 1);
    if (field === 'FN') card.name = text;
    else if (field === 'REV') card.rev = text;
    else if (field === 'BDAY') card.birthday = text;
    else if (field in FIELDS || field === 'ADR') {
      const isPreferred = /pref/i.test(line.slice(0, colon));
      for (const digits of text.match(SERIALS) ?? []) {
        card.values.push({ serial: Number(digits), field, text, isPreferred, line: index });
        card.serials.push(Number(digits));
      }
    }
  }
  return card;
}

export const valuesOf = (card, field) => card.values.filter((value) => value.field === field);
export const serialsOf = (card, field) => valuesOf(card, field).map(({ serial }) => serial);

/** What a client does with REV when it saves: it writes a `new` one, leaves the `same`, or writes `none`. */
export function stamped(lines, stamp, time) {
  if (stamp === 'same') return lines;
  const others = lines.filter((line) => !line.startsWith('REV:'));
  return stamp === 'new' ? [...others, `REV:${new Date(time).toISOString().slice(0, 19)}Z`] : others;
}
