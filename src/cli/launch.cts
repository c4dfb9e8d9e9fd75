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

/** By how much the heap may grow between collections, in percent. With 0, V8 chooses, and often lets it quadruple. */
function limitHeapGrowth(percent: number): void {
  require('node:v8').setFlagsFromString(`--heap-growing-percent=${percent}`);
}

// It costs about a tenth more CPU time, which only a large heap repays. So it waits until the work has proved long, except
// in a backup, which must fit a small machine. It is never set at once: V8 refuses code that was kept under other flags.
setTimeout(limitHeapGrowth, process.argv.includes('backup') ? 300 : 10_000, 70).unref();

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
      limitHeapGrowth(0);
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
