import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MAIN } from '../support/cli.js';
import { temporaryFolder } from '../support/folders.js';
import { hasProgram } from '../support/programs.js';

const scripts = new Map();
function scriptFor(shell) {
  if (!scripts.has(shell)) scripts.set(shell, String(execFileSync(process.execPath, [MAIN, 'completion', shell])));
  return scripts.get(shell);
}

/** For each shell, a program that prints what it would offer for a line. Files stand as `contacts.vcf`. */
const ASK = {
  bash: (words) => `source ./script; compopt() { without=1; }
    COMP_WORDS=(${words.map((word) => `'${word}'`).join(' ')}); COMP_CWORD=${words.length - 1}; _tempodex
    printf '%s\\n' "\${COMPREPLY[@]}"; [[ -n $without ]] || echo contacts.vcf`,
  zsh: (words) => `compdef() { :; }; _files() { echo contacts.vcf; }
    _describe() { print -l -- \${(M)\${\${(P)2}%%:*}:#$PREFIX*}; }; source ./script
    words=(${words.map((word) => `'${word}'`).join(' ')}); CURRENT=$#words; PREFIX=$words[-1]; _tempodex`,
  fish: (words) => `source script; complete -C '${words.join(' ')}' | string split -f1 \\t; true`,
};

describe.each(Object.keys(ASK))('completion in %s', (shell) => {
  const isThere = process.platform !== 'win32' && hasProgram(shell);
  it.skipIf(!isThere).each([
    ['tempodex da', ['daemon']],
    ['tempodex remote re', ['remove', 'resume']],
    ['tempodex help sy', ['sync']],
    ['tempodex sync work --dr', ['--dry-run']],
    ['tempodex remote add home --mode pu', ['pull', 'push']],
    ['tempodex remote add --user list --mo', ['--mode']],
    ['tempodex completion f', ['fish']],
    ['tempodex import con', ['contacts.vcf']],
    ['tempodex export -o con', ['contacts.vcf']],
    ['tempodex export --book con', []],
  ])('completes "%s"', (line, offers) => {
    const cwd = temporaryFolder();
    writeFileSync(join(cwd, 'script'), scriptFor(shell));
    writeFileSync(join(cwd, 'contacts.vcf'), '');
    const env = { PATH: process.env.PATH, HOME: cwd, LANG: 'C.UTF-8' };
    const output = execFileSync(shell, ['-c', ASK[shell](line.split(' '))], { cwd, env, encoding: 'utf8' });
    expect(output.split('\n').filter(Boolean).sort()).toEqual(offers);
  });
});

describe('completion in PowerShell', () => {
  it('lists choices, and doubles the quotes in a description', () => {
    const script = scriptFor('powershell');
    expect(script).toMatch(/'tempodex remote add --mode' = @\{ IsValue = \$true; Words = \[ordered\]@\{ 'two-way' =/);
    expect(script).toContain(`'show' = 'draw a contact''s history'`);
  });
});
