import { messageOf } from '../base/errors.js';
import type { Reader, Writer } from '../books/tree/transaction.js';
import type { Tree } from '../books/tree/tree.js';
import { type BookPath, formatBookPath, parentOf, ROOT } from '../schema/book-path.js';
import { OsidError } from './errors.js';
import type { AddressBook } from './types.js';

/** How a session reaches the tree. */
export interface Access {
  read<Result>(work: (reader: Reader) => Promise<Result>): Promise<Result>;
  write<Result>(work: (writer: Writer) => Promise<Result>): Promise<Result>;
}

function failed(cause: unknown): never {
  throw cause instanceof OsidError ? cause : new OsidError('OPERATION_FAILED', messageOf(cause), { cause });
}

/** Each call is a transaction, and each change a run, of its own. */
export function callByCall(tree: Pick<Tree, 'read' | 'write'>): Access {
  return {
    read: (work) => tree.read(work).catch(failed),
    write: (work) => tree.write({ kind: 'edit' }, work).catch(failed),
  };
}

/** All calls are part of the caller's transaction, and so are kept, and undone, together. */
export function within(writer: Writer): Access {
  return { read: (work) => work(writer), write: (work) => work(writer) };
}

/** The methods that both sessions have. */
export function bookMethods(access: Pick<Access, 'read'>, book: BookPath) {
  const id = formatBookPath(book);
  return {
    getAddressBookId: () => id,
    getAddressBook: () =>
      access.read(async ({ head }): Promise<AddressBook> => {
        if (book !== ROOT && !head.books.includes(book)) {
          throw new OsidError('OPERATION_FAILED', `The book ${JSON.stringify(id)} no longer exists.`);
        }
        const parent = parentOf(book);
        return {
          id,
          displayName: book.split('/').at(-1) || id,
          parentId: parent === undefined ? null : formatBookPath(parent),
          childIds: head.books.filter((other) => parentOf(other) === book).map(formatBookPath),
        };
      }),
  };
}
