// `npm start` runs the demo, and `npm start -- ARGS` any command, in this process so that it gets the signals.
import './build.mjs';

// npm has moved to the checkout. Paths among the arguments start where the person is.
if (process.env.npm_lifecycle_event === 'start' && process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
if (process.argv.length === 2) process.argv.push('demo');
await import('../dist/cli/main.cjs');
