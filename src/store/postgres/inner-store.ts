import { getEach, type Store, type Transaction } from '../store.js';
import { remainsOf, verifyEntries } from './entries/salvage.js';
import { deleteSpaces, newSpace, writeToSpace } from './entries/space.js';
import { SpaceView } from './entries/view.js';
import type { Session } from './session.js';
import type { Meter } from './usage.js';

/** A store on one space, within a transaction that somebody else ends. So a crash leaves nothing of it behind. */
export function innerStore(session: Session, space: string, meter: Meter): Store {
  const view = () => new SpaceView(session, space);
  let queue: Promise<unknown> = Promise.resolve();

  function write<Result>(work: (transaction: Transaction) => Promise<Result>): Promise<Result> {
    const written = queue.then(() => writeToSpace({ sql: session, space, view: view(), meter }, work));
    queue = written.catch(() => {});
    return written.then(({ result }) => result);
  }

  return {
    writeFailure: undefined,
    retryWriting: async () => {},
    getAll: (...wanted) => getEach(view(), wanted),
    read: (work) => work(view()),
    snapshot: (work) => work(view()),
    write,
    exclusive: (_, work) => work(),
    verify: () => verifyEntries(view()),
    salvage: async (work) => work(await remainsOf(view())),
    replace: () => Promise.reject(new TypeError('A store within a transaction cannot be replaced.')),
    discardReplaced: async () => [],
    async temporary(work) {
      const empty = await newSpace(session);
      return work(innerStore(session, empty, meter)).finally(() => deleteSpaces(session, [empty]));
    },
    compact: async () => {},
    close: async () => {},
  };
}
