import { posix } from 'node:path';
import { TempodexError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import { LIMITS } from '../../vcard/limits.js';
import type { Sheet } from '../archives/workbook.js';
import { type ArchivedFile, checkExpandedSize, expandedSizeOf, filesInZip } from '../archives/zip.js';
import type { Notices } from './notices.js';
import { refuseOtherZip } from './other-kinds.js';
import { type FileSource, type FolderSource, isHidden } from './sources.js';

/** Only these are expanded. A Takeout archive may have gigabytes of mail and photos beside them. */
const READ = /\.(?:vcf|vcard|csv|tsv|tab|txt|json|jcard|ya?ml|ldif?|xls[xm])$|(?:^|\/)[^./]+$/i;
const UNPACK = 'Unpack it, and import the files that hold contacts.';

async function sheetsIn(source: FileSource, files: readonly ArchivedFile[], notices: Notices): Promise<Sheet[]> {
  const { sheetsOf, workbookParts } = await import('../archives/workbook.js');
  source.charge?.(expandedSizeOf(workbookParts(files)));
  const sheets = await sheetsOf(files, (message) => notices.warnings.push({ file: source.path, line: null, message }));
  if (sheets.length === 0) throw new TempodexError('invalid-input', 'It holds no contacts: the workbook is empty.');
  return sheets;
}

function memberOf(archive: FileSource, file: ArchivedFile, charge: FileSource['charge']): FileSource {
  const { read } = file;
  return { path: `${archive.path}/${file.path}`, name: archive.name, charge, start: read, read };
}

/** The archive as a folder, with each of its folders directly below it. */
function folderOf(archive: FileSource, all: readonly ArchivedFile[], notices: Notices): FolderSource {
  const shown = all.filter(({ path }) => !path.split('/').some((name) => !/^\.\.?$/.test(name) && isHidden(name)));
  const wanted = shown.filter(({ path }) => READ.test(path)).sort((a, b) => (a.path < b.path ? -1 : 1));
  let expanded = 0;
  const charge = (bytes: number) => {
    expanded += bytes;
    checkExpandedSize(expanded, LIMITS.archiveBytes, 'zip archive', UNPACK);
  };
  charge(expandedSizeOf(wanted));

  const others = shown.filter(({ path }) => !READ.test(path));
  if (others.length > 0) {
    const kinds = [...new Set(others.map(({ path }) => posix.extname(path).toLowerCase()))].slice(0, 10).join(', ');
    const message = `Skipped ${others.length} ${others.length === 1 ? 'file' : 'files'} of other kinds in the zip archive: ${kinds}.`;
    notices.warnings.push({ file: archive.path, line: null, message });
  }
  const { path, name } = archive;
  const folders = Array.from(groupBy(wanted, (file) => posix.dirname(file.path)).values(), (files) => ({
    path,
    name,
    list: () => ({ files: files.map((file) => memberOf(archive, file, charge)), folders: [] }),
  }));
  return { path, name, list: () => ({ files: [], folders }) };
}

/** The sheets of a workbook, or any other zip archive as a folder. */
export async function openZip(source: FileSource, notices: Notices): Promise<Sheet[] | FolderSource> {
  const files = await filesInZip(await source.read());
  if (files.some(({ path }) => path === 'xl/workbook.xml')) return sheetsIn(source, files, notices);
  refuseOtherZip(files.map(({ path }) => path));
  if (source.charge) throw new TempodexError('invalid-input', 'It is a zip archive inside another.', { hint: UNPACK });
  return folderOf(source, files, notices);
}
