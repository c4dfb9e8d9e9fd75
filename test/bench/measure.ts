import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A program that takes longer is stopped, and its time is given as "over". */
const LIMIT_SECONDS = Number(process.env.LIMIT_SECONDS ?? 120);
const SLOW_SECONDS = 15;

const scratch = mkdtempSync(join(tmpdir(), 'tempodex-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export const folder = () => mkdtempSync(join(scratch, 'work-'));

/** Runs a whole process under GNU time. Its CPU time is user and system time together. */
export async function measure(command, env = {}, input = '') {
  const report = join(scratch, 'time');
  const argv = ['-f', '%U %S %M', '-o', report, 'timeout', String(LIMIT_SECONDS), ...command];
  const began = performance.now();
  const child = spawn('/usr/bin/time', argv, { env: { ...process.env, ...env } });
  child.stdin.on('error', () => {}).end(input);
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => {
      output = (output + text).slice(-2000);
    });
  }
  const [code] = await once(child, 'close');
  const wall = (performance.now() - began) / 1000;
  if (code !== 0 && code !== 124) throw new Error(`${command.join(' ')} exited with ${code}:\n${output}`);
  const [user, system, kilobytes] = readFileSync(report, 'utf8').trim().split('\n').at(-1).split(' ').map(Number);
  return { wall, cpu: user + system, megabytes: kilobytes / 1024, isOver: code === 124, output };
}

export async function timed(work) {
  const began = performance.now();
  await work();
  return { wall: (performance.now() - began) / 1000 };
}

export const middleOf = (runs) => runs.toSorted((a, b) => a.wall - b.wall)[runs.length >> 1];

/** The run of median wall time. Slow work is done only once. */
export async function median(runs, work) {
  const results = [await work(0)];
  while (results.length < runs && results[0].wall < SLOW_SECONDS) results.push(await work(results.length));
  return middleOf(results);
}

export function expectOutput(result, pattern) {
  if (!result.isOver && !pattern.test(result.output))
    throw new Error(`Expected ${pattern}, and got:\n${result.output}`);
  return result;
}

const seconds = (value) => (value < 0.1 ? `${(value * 1000).toFixed(1)} ms` : `${value.toFixed(value < 10 ? 2 : 0)} s`);

export function figures({ wall, cpu, megabytes, isOver }) {
  const parts = [
    `${isOver ? 'over ' : ''}${seconds(wall)}`,
    cpu !== undefined && `${seconds(cpu)} CPU`,
    megabytes && `${Math.round(megabytes)} MB`,
  ];
  return parts.filter(Boolean).join(', ');
}

export const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);

export function heading(title, ...columns) {
  console.log(`\n### ${title}\n`);
  row(...columns);
  console.log(`|${'---|'.repeat(columns.length)}`);
}

/** A row that sets our figures beside a peer's, with how many times faster we are, and the target if there is one. */
export function compare(work, ours, theirs, target = {}) {
  const kinds = ['wall', 'cpu'].filter((kind) => theirs[kind] !== undefined && !(theirs.isOver && kind === 'cpu'));
  const named = (ratios) =>
    kinds.flatMap((kind) => (ratios[kind] ? `${ratios[kind]}x ${kind === 'cpu' ? 'CPU' : kind}` : [])).join(', ');
  const ratios = Object.fromEntries(kinds.map((kind) => [kind, (theirs[kind] / ours[kind]).toFixed(1)]));
  const isMet = kinds.every((kind) => theirs[kind] / ours[kind] >= (target[kind] ?? 0));
  row(
    work,
    figures(ours),
    figures(theirs),
    `${theirs.isOver ? 'over ' : ''}${named(ratios)}`,
    named(target) && `${named(target)}: ${isMet ? 'met' : 'MISSED'}`,
  );
}
