// The import rules of src/, which `npm run layers` checks. A folder imports only from those above it, and only the
// files that they open. `not` names folders above that it must go without. The parser reads no TSX, so the linter checks
// that the page imports only the API's types.

const FOLDERS = {
  base: { opens: '*' },
  schema: { opens: '* values/*', isPure: true },
  vcard: { opens: '*', isPure: true },
  history: {
    opens: 'facts/* cards/* merge/(amend|backfill|baseline|read-back|revert|revise|rivals|set|unite|window) v1/*',
    isPure: true,
  },
  store: { opens: 'codec damage scratch store table', not: 'schema vcard history' },
  dav: { opens: '*', not: 'schema vcard history store' },
  books: { opens: 'tree/* records/* log/* groups/groups search/*', not: 'dav' },
  sides: {
    opens:
      '* guard/* files/(import|match) clients/clients devices/(book|cards|conditions|device|entries|get|listing|passwords|tables|text-cache|tokens)',
    not: 'dav',
  },
  osid: { opens: 'access address admin-session details errors lookup-session points types', not: 'dav sides' },
  formats: { opens: 'types import/(import|code-pages) export/export calendar/birthdays vcard/check', not: 'dav osid' },
  sync: { opens: 'mount mount-sync plan remote report state sync pull/presumed', not: 'dav osid formats' },
  remotes: { opens: 'connection kinds login options', not: 'history store books sides osid' },
  config: { opens: '*', not: 'history store books sides sync' },
  operations: { opens: '**' },
  server: { opens: 'server events metrics http/certificate' },
  daemon: { opens: 'daemon events metrics hosted/daemon' },
  cli: { opens: '', not: 'store books sides sync' },
};

/** The only files that may know which kind of store there is, and what they may import for it. */
const STORE_OPENERS = {
  from: 'operations/(local|hosted)/* daemon/hosted/*',
  opens: 'lowdb/(disk|lock|lowdb-store) postgres/*',
};

const pathOf = (folder, globs) =>
  globs
    .split(' ')
    .map((glob) => `^src/${folder}${glob.replace(/\*\*?/g, (stars) => (stars === '*' ? '[^/]+' : '.+'))}\\.tsx?$`);

const rule = (name, from, to) => ({ name, severity: 'error', from, to });
const names = Object.keys(FOLDERS);

function rulesOf([name, { opens, not = '', isPure }]) {
  const own = `^src/${name}/`;
  const barred = [...names.slice(names.indexOf(name) + 1), ...not.split(' ').filter(Boolean), 'web', 'entries'];
  const [open, openers] = [pathOf(`${name}/`, opens), name === 'store' ? pathOf('', STORE_OPENERS.from) : []];
  return [
    rule(`${name}-imports-upwards`, { path: own }, { path: `^src/(${barred.join('|')})/` }),
    rule(`${name}-has-an-inside`, { path: '^src/', pathNot: [own, ...openers] }, { path: own, pathNot: open }),
    ...openers.map((path) =>
      rule(
        `${name}-has-an-inside`,
        { path },
        { path: own, pathNot: [...open, ...pathOf('store/', STORE_OPENERS.opens)] },
      ),
    ),
    ...(isPure
      ? [
          rule(
            `${name}-is-pure`,
            { path: own },
            { dependencyTypes: ['core'], pathNot: '^(node:)?(buffer|crypto|module|util)$' },
          ),
        ]
      : []),
  ];
}

module.exports = {
  forbidden: [
    rule('no-circles', {}, { circular: true }),
    rule('no-missing-files', {}, { path: '^\\.', couldNotResolve: true }),
    ...Object.entries(FOLDERS).flatMap(rulesOf),
  ],
  options: { exclude: '^src/web/', parser: 'swc', tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' } },
};
