import type { FileCard } from '../../sides/files/match.js';

/** One contact of a file, or why it could not be read. */
export type FileEntry = { readonly line: number | null } & (
  | { readonly card: FileCard; readonly warnings?: readonly string[] | undefined }
  | { readonly error: string }
);
