import { AS_IS } from '../../src/store/codec.js';

/** A table of any name, whose values are stored as they are. */
export const plainTable = (name) => ({ name, kind: name, codec: AS_IS });

/** Every entry of a store, as `table/key` and its stored form. */
export async function everythingIn(snapshot) {
  const found = {};
  for (const name of await snapshot.tableNames())
    for await (const [key, value] of snapshot.scan(plainTable(name))) found[`${name}/${key}`] = value;
  return found;
}
