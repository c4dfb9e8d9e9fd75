import { type Document, isAlias, isMap, isScalar, YAMLMap } from 'yaml';
import { TempodexError } from '../base/errors.js';

export type Setting = string | number | boolean | { readonly [key: string]: Setting | undefined };

/** Sets or removes one value, touching as few nodes as it can, since comments hang on them. */
export function applyEdit(document: Document, path: readonly string[], value: Setting | undefined): void {
  const key = path.at(-1);
  if (value === undefined) {
    if (key !== undefined && hasKey(document, path)) mapAt(document, path.slice(0, -1)).delete(key);
  } else if (typeof value !== 'object') {
    mapAt(document, path.slice(0, -1)).set(key, value);
  } else {
    const map = mapAt(document, path);
    const old = map.items.map((pair) => String(isScalar(pair.key) ? pair.key.value : pair.key));
    const given = new Map(Object.entries(value));
    for (const member of new Set([...old, ...given.keys()])) applyEdit(document, [...path, member], given.get(member));
  }
}

function hasKey(document: Document, path: readonly string[]): boolean {
  return document.hasIn(path) || path.some((_, depth) => isAlias(document.getIn(path.slice(0, depth), true)));
}

/** The map at `path`, made if there is none. */
function mapAt(document: Document, path: readonly string[]): YAMLMap {
  const parent = path.length > 0 ? mapAt(document, path.slice(0, -1)) : undefined;
  const node = parent ? parent.get(path.at(-1), true) : document.contents;
  if (isAlias(node)) {
    throw new TempodexError('config', `${path.join('.')} is a YAML alias, so a change to it would reach others.`, {
      hint: 'Make this change in an editor.',
    });
  }
  if (isMap(node)) {
    // An emptied map is written `{}`, and should not make the next entry go on one line too.
    if (node.items.length === 0) node.flow = false;
    return node;
  }
  const map = new YAMLMap();
  if (isScalar(node)) map.commentBefore = [node.commentBefore, node.comment].filter(Boolean).join('\n') || undefined;
  if (parent) parent.set(path.at(-1), map);
  else document.contents = map;
  return map;
}
