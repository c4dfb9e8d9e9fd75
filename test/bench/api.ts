import { familyName } from './cards.js';
import { figures, heading, median, row, timed } from './measure.js';
import { tempodex } from './programs.js';
import { usageOf } from './serving.js';

const RUNS = 21;

/** What the page and a script wait for. Each time is of a whole request over HTTP, and CPU time is the daemon's. */
export async function askingTheApi(sizes) {
  const columns = ['First list', 'Search', 'Move of the date', 'An edit and the list', "A script's search", 'A person'];
  heading('The API by the size of the book', 'Contacts', ...columns);
  for (const size of sizes) {
    const app = tempodex();
    await app.load(size);
    const { token } = JSON.parse((await app.run('token', 'add', 'bench', '--json')).output);
    const server = await app.serve();
    async function call(name, input) {
      const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
      const reply = await fetch(new URL(`/api/v1/${name}`, server.url), {
        method: 'POST',
        headers,
        body: JSON.stringify(input),
      });
      if (!reply.ok) throw new Error(`${name} answered ${await reply.text()}`);
      return reply.json();
    }
    async function list(input) {
      const listing = await call('browse', input);
      if (listing.total === 0) throw new Error(`Nobody was found for ${JSON.stringify(input)}`);
      return listing;
    }
    async function cost(runs, work) {
      const before = usageOf(server.pid).cpu;
      const { wall } = await median(runs, (run) => timed(() => work(run)));
      return { wall, cpu: (usageOf(server.pid).cpu - before) / runs };
    }
    const usual = (work) => cost(RUNS, work);
    const typed = (run) => familyName(run).slice(0, 1 + (run % 6));
    const first = await cost(1, () => list({}));
    const { people } = await list({});
    const afterEdit = async (run) => {
      await call('editContact', { who: people[run].id, values: [{ field: 'nickname', value: `Edit ${run}` }] });
      await list({});
    };
    const times = [
      first,
      await usual((run) => list({ query: typed(run) })),
      // The page asks for the books' and groups' totals on that day too.
      await usual((run) => Promise.all([list({ at: `${2000 + run}` }), call('overview', { at: `${2000 + run}` })])),
      await usual(afterEdit),
      await usual((run) => call('people', { query: typed(run) })),
      await usual((run) => call('person', { who: people[run].handle })),
    ];
    row(size, ...times.map(figures));
    await server.stop();
  }
}
