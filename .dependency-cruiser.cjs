// The import rules of src/, which `npm run layers` checks. A folder imports only from those above it, and only the
// files that they open. `not` names folders above that it must go without. The parser reads no TSX, so the linter checks
// that the page imports only the API's types.

const FOLDERS = {
  base: { opens: '*' },
  schema: { opens: '* values/*', isPure: true },
  vcard: { opens: '* reading/(read|encoding|charset)', isPure: true },
  history: {
    opens: 'facts/* cards/* merge/(amend|backfill|baseline|read-back|revert|revise|rivals|set|unite|window) v1/*',
    isPure: true,
  },
  store: { opens: 'codec damage json-lines scratch store table', not: 'schema vcard history' },
  dav: { opens: '*', not: 'schema vcard history store' },
  books: {
    opens: `tree/(arrange|book-moves|book-records|existing|feed|transaction|tree|verify)
      records/(aliases|blobs|change|merge|record|restore|save|stored)
      log/(conflicts|entries|log|undo)
      groups/groups
      search/(directory|duplicates|identity|likeness|pairing|search)`,
    not: 'dav',
  },
  sides: {
    opens:
      '* guard/* files/(import|match) clients/clients devices/(book|cards|conditions|device|entries|get|listing|passwords|tables|text-cache|tokens)',
    not: 'dav',
  },
  osid: { opens: 'access address admin-session details errors lookup-session points types', not: 'dav sides' },
  formats: { opens: 'types import/(import|code-pages) export/export calendar/birthdays vcard/check', not: 'dav osid' },
  sync: { opens: 'mount mount-sync plan remote report state sync pull/presumed', not: 'dav osid formats' },
  remotes: { opens: 'connection kinds login options', not: 'history store books sides osid' },
  config: {
    opens: 'address edit file home private-file remote-files remote-name secrets settings workspace-name',
    not: 'history store books sides sync',
  },
  operations: {
    opens: `arguments catalogue change-mark inputs results workspace */results files/(export|import) library/*
      access/(members|secrets|sessions|sign-in|tokens)
      books/(advice|books|restore-book)
      contacts/(check|delete|edit|merge|people|person|who-had)
      devices/(devices|first-listing|mobileconfig|setup)
      editing/sheet
      forget/forget
      hosted/(host|secrets|workspaces)
      local/(daemon-status|drafts|open)
      log/(conflicts|log|undo)
      remotes/(accounts|book-trees|connections|logins|remotes)
      sync/(between-syncs|last-syncs|reports|status|sync)
      upkeep/backup/(automatic|create|download|folder|restore|verify)
      upkeep/repair/repair`,
  },
  server: { opens: 'server events metrics http/certificate' },
  daemon: { opens: 'daemon events metrics hosted/daemon' },
  cli: { opens: '', not: 'store books sides sync' },
};

/** The files that may see further into a folder, and what more it opens to them. No file is in two rows for a folder. */
const INSIDERS = [
  // Only what opens a workspace knows which kind of store there is.
  {
    folder: 'store',
    from: 'operations/(local|hosted)/* daemon/hosted/*',
    opens: 'lowdb/(disk|lock|lowdb-store) postgres/*',
  },
  // Erasing, backing up, repairing, metering and noticing any change all work on whole tables.
  {
    folder: 'books',
    from: 'operations/(forget|upkeep)/** operations/hosted/meter operations/change-mark',
    opens: 'tree/tables records/release-blobs',
  },
  // It follows cards from commit to commit, before any record exists, by the keys that the index would give them.
  { folder: 'books', from: 'formats/git/replay', opens: 'search/index-keys' },
];

const pathOf = (folder, globs) =>
  globs
    .split(/\s+/)
    .map((glob) => `^src/${folder}${glob.replace(/\*\*?/g, (stars) => (stars === '*' ? '[^/]+' : '.+'))}\\.tsx?$`);

const rule = (name, from, to) => ({ name, severity: 'error', from, to });
const names = Object.keys(FOLDERS);

function rulesOf([name, { opens, not = '', isPure }]) {
  const own = `^src/${name}/`;
  const barred = [...names.slice(names.indexOf(name) + 1), ...not.split(' ').filter(Boolean), 'web', 'entries'];
  const open = pathOf(`${name}/`, opens);
  const insiders = INSIDERS.filter(({ folder }) => folder === name);
  const outsiders = { path: '^src/', pathNot: [own, ...insiders.flatMap(({ from }) => pathOf('', from))] };
  return [
    rule(`${name}-imports-upwards`, { path: own }, { path: `^src/(${barred.join('|')})/` }),
    rule(`${name}-has-an-inside`, outsiders, { path: own, pathNot: open }),
    ...insiders.map((insider) =>
      rule(
        `${name}-has-an-inside`,
        { path: pathOf('', insider.from) },
        { path: own, pathNot: [...open, ...pathOf(`${name}/`, insider.opens)] },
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
