import { execFileSync } from 'node:child_process';
import { card } from './cards.js';
import { expectOutput, figures, folder, heading, median, row } from './measure.js';
import { tempodex } from './programs.js';

const DAY_SECONDS = 86_400;

/** The contact on the day of a revision: each has a new note, and a new labelled email. */
function revisionOf(number) {
  const lines = `item9.EMAIL:address-${number}@example.org\r\nitem9.X-ABLabel:Club\r\nEND:VCARD`;
  return card(1, `Note number ${number}.`)
    .replace(/^REV:.*\r\n/m, '')
    .replace('END:VCARD', lines);
}

/** A repository in which one contact changes once a day, until yesterday. */
function repositoryOf(revisions) {
  const path = folder();
  const firstDay = Math.floor(Date.now() / 1000) - revisions * DAY_SECONDS;
  const commits = Array.from({ length: revisions }, (_, number) => {
    const text = revisionOf(number);
    const committer = `committer Bench <bench@example.org> ${firstDay + number * DAY_SECONDS} +0000`;
    return `commit refs/heads/main\n${committer}\ndata 0\nM 644 inline a.vcf\ndata ${Buffer.byteLength(text)}\n${text}\n`;
  });
  execFileSync('git', ['init', '--quiet', '--initial-branch=main', path]);
  execFileSync('git', ['-C', path, 'fast-import', '--quiet'], { input: commits.join('') });
  execFileSync('git', ['-C', path, 'checkout', '--quiet', 'main', '--', '.']);
  return path;
}

export async function replaying(sizes) {
  heading("Replaying one contact's revisions", 'Revisions', 'Into an empty book', 'Again', "Behind today's card");
  const times = [];
  for (const size of sizes) {
    const repository = repositoryOf(size);
    const replay = async (app, outcome) => expectOutput(await app.run('import', '--git', repository), outcome);
    let app;
    const first = await median(3, () => {
      app = tempodex();
      return replay(app, /1 new/);
    });
    const again = await median(3, () => replay(app, /1 unchanged/));
    const behind = await median(3, async () => {
      const current = tempodex();
      await current.run('import', repository, '--date', new Date().toISOString().slice(0, 10));
      return replay(current, /1 given more history/);
    });
    row(size, figures(first), figures(again), figures(behind));
    times.push([first, again, behind].map(({ cpu }) => cpu / size));
  }
  row('CPU growth', ...times[0].map((first, index) => `${(times.at(-1)[index] / first).toFixed(1)}x a revision`));
}
