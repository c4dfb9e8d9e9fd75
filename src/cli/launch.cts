#!/usr/bin/env node
// Starts the bundled command. Compiling it takes longer than most commands run, so what V8 compiled for each command is
// kept beside it, where that folder may be written. Node 20 has no such cache of its own.
import fs = require('node:fs');
import path = require('node:path');
import url = require('node:url');
import vm = require('node:vm');

// Until the daemon listens for these itself it has begun nothing, and so can simply end.
for (const signal of process.argv[2] === 'daemon' ? ['SIGTERM', 'SIGINT', 'SIGHUP', 'SIGBREAK'] : []) {
  process.on(signal, () => {
    if (process.listenerCount(signal) === 1) process.exit(0);
  });
}

// Long work gains by two of V8's settings. Neither is made at once, since V8 refuses code that was kept under others.
const undoSettings: string[] = [];

function tuneAfter(milliseconds: number, setting: string, usual: string): void {
  setTimeout(() => {
    require('node:v8').setFlagsFromString(setting);
    undoSettings.push(usual);
  }, milliseconds).unref();
}

// A copy of `map` or `filter` in each caller is compiled again whenever a list changes its kind, as an empty one does.
if (process.versions.node.startsWith('20.'))
  tuneAfter(500, '--no-turbo-inline-array-builtins', '--turbo-inline-array-builtins');
// V8 often lets the heap quadruple between collections. Holding it down costs a tenth more CPU time, which only a large
// heap repays. A backup must fit a small machine, and does not wait to find out.
tuneAfter(process.argv.includes('backup') ? 300 : 10_000, '--heap-growing-percent=70', '--heap-growing-percent=0');

const bundle = path.join(__dirname, 'tempodex.cjs');
const source = fs.readFileSync(bundle, 'latin1');
// V8 refuses a cache from another version of itself, but of the source it checks only the length.
const [, build] = /^\/\/ (\w+)/.exec(source) ?? [];
const cache = path.join(__dirname, `${/^[a-z]+$/.exec(process.argv[2] ?? '')?.[0] ?? 'help'}-${build}.cache`);

function orNothing<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const cachedData = orNothing(() => fs.readFileSync(cache));
const script = new vm.Script(source, { filename: bundle, cachedData });

if (!cachedData || script.cachedDataRejected) {
  process.once('exit', (code) =>
    orNothing(() => {
      if (code !== 0) return;
      for (const usual of undoSettings) require('node:v8').setFlagsFromString(usual);
      const draft = `${cache}.${process.pid}`;
      const file = fs.openSync(draft, 'w');
      fs.writeFileSync(file, script.createCachedData());
      fs.fsyncSync(file);
      fs.closeSync(file);
      fs.renameSync(draft, cache);
    }),
  );
}

script.runInThisContext()(require, url.pathToFileURL(bundle).href);
