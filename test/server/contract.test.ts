import { describe } from 'vitest';
import { createLogin } from '../../src/operations/devices/logins.js';
import { connect } from '../../src/remotes/carddav/connection.js';
import { startServer } from '../../src/server/server.js';
import { optionsFor } from '../support/connections.js';
import { remoteContract } from '../support/remote-contract.js';
import { memoryTree } from '../support/trees.js';

describe('our server, as a Remote of our own client', () => {
  remoteContract(async () => {
    const { tree } = memoryTree();
    const server = await startServer({ tree: () => tree, listen: '127.0.0.1:0', certificateFolder: '' });
    const { username, password } = await createLogin(tree, 'bridge', { book: 'shared' });
    const connection = connect(optionsFor({ url: server.url, user: username, password }));
    const [book] = await connection.discover();
    return {
      open: () => connection.open(book.url),
      stop() {
        connection.close();
        return server.close();
      },
    };
  });
});
