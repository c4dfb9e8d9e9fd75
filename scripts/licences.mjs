import * as fs from 'node:fs';
import { join } from 'node:path';

/** The licence of each package that esbuild put into a bundle. */
export function licencesOf(metafile) {
  const packages = new Set(
    Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
  );
  const licences = [...packages].sort().map((home) => {
    const { name, version, license } = JSON.parse(fs.readFileSync(join(home, 'package.json'), 'utf8'));
    const file = fs.readdirSync(home).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? fs.readFileSync(join(home, file), 'utf8') : ''}`;
  });
  return licences.join('\n\n');
}
