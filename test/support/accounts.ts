import { onTestFinished } from 'vitest';
import { startDouble } from './doubles/carddav.js';

/** Starts a server with these cards, by file name, and adds it to an installation whose `PASSWORD` is the doubles'. */
export async function account(app, name, cards, ...options) {
  const seen = { writes: 0, isDown: false };
  const first = ({ method }) => {
    if (method === 'PUT' || method === 'DELETE') seen.writes++;
    return seen.isDown ? { status: 401 } : undefined;
  };
  const double = await startDouble({ first });
  onTestFinished(() => double.stop());
  for (const [file, card] of Object.entries(cards)) await double.put(file, card);
  await app.run('remote', 'add', name, double.url, '--user', double.user, '--password-env', 'PASSWORD', ...options);
  return { double, seen };
}
