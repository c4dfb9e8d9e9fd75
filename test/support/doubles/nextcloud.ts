import { type Double, davError, startDouble } from './carddav.js';

export function startNextcloud(): Promise<Double> {
  return startDouble({
    paths: {
      wellKnown: '/remote.php/dav/',
      principal: '/remote.php/dav/principals/users/ada/',
      home: '/remote.php/dav/addressbooks/users/ada/',
    },
    otherBooks: [
      { name: 'z-server-generated--system', readOnly: true },
      { name: 'z-app-generated--contactsinteraction--recent', readOnly: true },
    ],
    pageSize: 2500,
    refuse(card) {
      if (Buffer.byteLength(card) > 5 * 1024 * 1024) return davError(403, 'C:max-resource-size');
      const invalid = !card.startsWith('BEGIN:VCARD') || (card.match(/^REV[;:]/gm)?.length ?? 0) > 1;
      return invalid ? { status: 415 } : undefined;
    },
    serve: (card, { headers, body }) =>
      /version="?4/.test(headers.accept + body) ? card : card.replace('VERSION:4.0', 'VERSION:3.0'),
  });
}
