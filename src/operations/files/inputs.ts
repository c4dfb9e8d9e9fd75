import * as z from 'zod';
import { EXPORT_FORMATS } from '../../formats/export/export.js';
import type { ExportOptions, ImportOptions } from '../../formats/types.js';
import { book, day, dryRun, scope, who } from '../input-parts.js';

const path = z.string().describe('The path of a file or folder.');
const content = z.strictObject({
  name: z.string(),
  bytes: z.custom<Uint8Array>((bytes) => bytes instanceof Uint8Array),
});

const importOptions = {
  book: book.optional(),
  date: day.optional().describe('The day on which the files were saved, which makes them history.'),
  git: z.boolean().optional().describe("Replay each folder's git history."),
  encoding: z.string().optional().describe('The encoding of a file that does not state its own.'),
  map: z.record(z.string(), z.string()).optional().describe('Fields by column: a header, or a number from 1.'),
  dateOrder: z.enum(['dmy', 'mdy']).optional().describe('Whether CSV dates have the day or the month first.'),
  dryRun,
} satisfies Record<keyof ImportOptions, z.ZodType>;

const exportOptions = {
  format: z.enum(EXPORT_FORMATS).optional(),
  ...scope,
  who: z.array(who).readonly().optional().describe('Only these contacts.'),
  at: day.optional(),
  history: z.boolean().optional().describe('Every value with its range, and deleted contacts too.'),
  output: path.optional(),
} satisfies Record<keyof ExportOptions, z.ZodType>;

export const FILE_INPUTS = {
  import: z.strictObject({ files: z.array(z.union([path, content])).readonly(), ...importOptions }),
  export: z.strictObject(exportOptions),
};

/** JSON has no bytes, so they come in Base64. */
const upload = z.strictObject({
  name: z.string(),
  bytes: z.base64().transform((text): Uint8Array => Buffer.from(text, 'base64')),
});

export const API_IMPORT = FILE_INPUTS.import.omit({ git: true }).extend({ files: z.array(upload) });
export const API_EXPORT = FILE_INPUTS.export.omit({ output: true });
