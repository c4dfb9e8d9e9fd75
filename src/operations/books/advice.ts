import { covers } from '../../books/records/record.js';
import { hasBook } from '../../books/tree/existing.js';
import { formatBookPath, isWithin, parseBookPath } from '../../schema/book-path.js';
import { remoteOf } from '../../sync/mount.js';
import type { InputOf } from '../inputs.js';
import type { Workspace } from '../workspace.js';
import { mountPoints } from './mount-points.js';

/** What someone who is about to put contacts in a book may not expect: that it is new, or that no server will get them. */
export async function bookAdvice({ tree, config }: Workspace, input: InputOf<'bookAdvice'>): Promise<string[]> {
  const book = parseBookPath(input.book);
  const name = formatBookPath(book);
  return tree.read(async (reader) => {
    const mounts = (await mountPoints(reader, config)).filter(({ kind }) => kind === 'remote');
    const advice: string[] = [];
    for (const [remote, settings] of config.remotes) {
      const own = mounts.filter((mount) => remoteOf(mount.name) === remote);
      const isSplit = own.some((mount) => mount.book !== settings.book);
      if (!isSplit || !isWithin(book, settings.book) || own.some((mount) => covers(mount, book))) continue;
      const books = own.map((mount) => formatBookPath(mount.book)).join(', ');
      advice.push(`What is in the book ${name} itself does not reach remote ${remote}, which holds only ${books}.`);
    }
    if (advice.length === 0 && mounts.length > 0 && !mounts.some((mount) => covers(mount, book)))
      advice.push(`No remote is mounted on the book ${name}, so what is put there reaches no server.`);
    if (advice.length > 0) advice.push('`tempodex book assign` puts a contact in another book too.');
    const isNew = reader.head.books.length > 0 && !hasBook(reader, book);
    return isNew ? [`The book ${name} is new; \`tempodex book list\` shows the others.`, ...advice] : advice;
  });
}
