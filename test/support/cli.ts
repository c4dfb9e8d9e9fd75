import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, onTestFinished } from 'vitest';
import { temporaryFolder } from './folders.js';

export const MAIN = join(inject('build'), 'cli', 'main.cjs');

/** The built command with a home of its own. */
export function installation(variables = {}) {
  const [home, files] = [temporaryFolder(), temporaryFolder()];
  const env = { ...process.env, TEMPODEX_HOME: home, TZ: 'UTC', NO_COLOR: '1', ...variables };

  /**
   * Starts a command. `out` and `err` grow as it runs, and `ended` gives them with its exit code.
   * With `null` for `input`, its standard input stays open.
   */
  function start(args, input = '') {
    const child = spawn(process.execPath, [MAIN, ...args], { env });
    const running = { child, out: '', err: '', ended: undefined };
    child.stdout.setEncoding('utf8').on('data', (text) => {
      running.out += text;
    });
    child.stderr.setEncoding('utf8').on('data', (text) => {
      running.err += text;
    });
    child.stdin.on('error', () => {});
    if (input !== null) child.stdin.end(input);
    running.ended = new Promise((resolve) =>
      child.on('close', (code) => resolve({ code, out: running.out, err: running.err })),
    );
    onTestFinished(() => void child.kill('SIGKILL'));
    return running;
  }

  const attempt = (...args) => start(args).ended;

  /** Runs a command that must succeed, and gives its output. */
  async function run(...args) {
    const { code, out, err } = await attempt(...args);
    expect(code, `tempodex ${args.join(' ')}: ${err}`).toBe(0);
    return out;
  }

  function file(name, content) {
    writeFileSync(join(files, name), content);
    return join(files, name);
  }

  return { home, env, start, attempt, run, file, json: async (...args) => JSON.parse(await run(...args, '--json')) };
}
