import { AS_IS } from '../../src/store/codec.js';

/** A table of any name, whose values are stored as they are. */
export const plainTable = (name) => ({ name, kind: name, codec: AS_IS });
