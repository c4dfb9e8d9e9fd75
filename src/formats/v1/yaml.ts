import { isSeq, LineCounter, parseAllDocuments, stringify, visit } from 'yaml';
import { messageOf } from '../../base/errors.js';
import type { Contact } from '../../schema/contact.js';
import { checkFileSize, LIMITS } from '../../vcard/limits.js';
import type { Document } from './read.js';

/** The members of V1 that are not text. */
const TYPED = new Set(['version', 'primary']);

/** The contacts of a Sortal file. It has one, but a list or several documents are read too. */
export function* readYaml(text: string): Generator<Document> {
  checkFileSize(text.length, LIMITS.cardBytes);
  const lineCounter = new LineCounter();
  const lineAt = (offset = 0) => lineCounter.linePos(offset).line;
  for (const document of parseAllDocuments(text.replace(/\r\n?/g, '\n'), { lineCounter, prettyErrors: false })) {
    const [fault] = document.errors;
    const { contents } = document;
    if (fault) {
      yield { line: lineAt(fault.pos[0]), error: `This is not valid YAML: ${fault.message}.` };
      continue;
    }
    try {
      // An unquoted handle such as 007, or a name such as True, is the text that was written.
      visit(document, {
        Pair: (_, { key }) => (TYPED.has(String(key)) ? visit.SKIP : undefined),
        Scalar(_, scalar) {
          if (scalar.value !== null && scalar.source !== undefined) scalar.value = scalar.source;
        },
      });
      for (const node of isSeq(contents) ? contents.items : [contents]) {
        const value: unknown = node?.toJS(document);
        if (value !== null && value !== undefined) yield { line: lineAt(node?.range[0]), value };
      }
    } catch (error) {
      yield { line: lineAt(contents?.range[0]), error: `This is not valid YAML: ${messageOf(error)}.` };
    }
  }
}

export function writeYaml(contact: Contact): string {
  // Sortal's parser follows YAML 1.1, in which a bare `no` or `2020-01-01` is not text.
  return stringify(contact, { compat: 'yaml-1.1', lineWidth: 0, aliasDuplicateObjects: false });
}
