import { PROVIDERS, type Provider } from '../../../src/remotes/providers.js';
import { type Double, linesOf, startDouble } from './carddav.js';
import type { Answer, Asked } from './loopback.js';

interface ICloudDouble extends Double {
  /** Its `address` is the front host. The book is on a sibling, whose `url` also works with no provider given. */
  readonly provider: Provider;
}

const PHOTO = /^PHOTO;.*ENCODING=b[^:]*:(.*)$/i;
const LAYOUT = {
  user: 'ada@example.org',
  password: 'abcd-efgh-ijkl-mnop',
  paths: { wellKnown: '/', principal: '/1234567/principal/', home: '/1234567/carddavhome/' },
  book: 'card',
};

function photoOf(card: string): Buffer {
  const data = linesOf(card).find((line) => PHOTO.test(line));
  return Buffer.from(data?.replace(PHOTO, '$1') ?? '', 'base64');
}

export async function startICloud(): Promise<ICloudDouble> {
  const photos = new Map<string, Buffer>();
  const login = `Basic ${Buffer.from(`${LAYOUT.user}:${LAYOUT.password}`).toString('base64')}`;

  function first({ path, headers }: Asked): Answer | undefined {
    const body = photos.get(path);
    if (!body) return undefined;
    if (headers.authorization !== login) return { status: 401 };
    return { status: 200, headers: { 'content-type': 'application/octet-stream' }, body };
  }

  const sibling: Double = await startDouble({
    ...LAYOUT,
    displayName: null,
    reportsItself: true,
    first,
    refuse(card) {
      const text = linesOf(card).filter((line) => !PHOTO.test(line));
      const tooLarge = Buffer.byteLength(text.join('\r\n')) > 256 * 1024 || photoOf(card).length > 224 * 1024;
      return tooLarge || !/^N[;:]/m.test(card) ? { status: 403 } : undefined;
    },
    serve(card, _asked, name) {
      const path = `/photos/${encodeURIComponent(name)}`;
      photos.set(path, photoOf(card));
      const link = `PHOTO;X-ABCROP-RECTANGLE=ABClipRect_1&0&0&9&9;VALUE=uri:\r\n ${sibling.origin}${path}`;
      return linesOf(card)
        .map((line) => (PHOTO.test(line) ? link : line))
        .join('\r\n');
    },
  });
  const front = await startDouble({ ...LAYOUT, homeOrigin: () => sibling.origin });
  return {
    ...sibling,
    provider: {
      ...PROVIDERS.icloud,
      address: `${front.origin}/`,
      origins: new RegExp(`^(${front.origin}|${sibling.origin})$`),
    },
    async stop() {
      await Promise.all([front.stop(), sibling.stop()]);
    },
  };
}
