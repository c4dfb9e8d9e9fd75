// Real servers that stand before a CardDAV server, each on loopback for the length of one test.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { temporaryFolder } from './folders.js';
import { freePort } from './peers.js';

/** `configure` is given the port, a folder and a way to write a file there, and gives the command. */
async function startFront(configure) {
  const [port, folder] = [await freePort(), temporaryFolder()];
  function file(name, content) {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  }
  const [program, ...parameters] = configure({ port, folder, file });
  const server = spawn(program, parameters, { stdio: 'ignore', env: { PATH: `${process.env.PATH}:/usr/sbin` } });
  const exited = once(server, 'exit');
  onTestFinished(async () => {
    server.kill('SIGKILL');
    await exited;
  });
  while (!(await isListening(port))) {
    if (server.exitCode !== null) throw new Error(`${program} did not start`);
    await sleep(20);
  }
  return { port, folder };
}

function isListening(port) {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** An HTTP proxy. `log()` is what it has been asked so far. */
export async function startTinyproxy(...settings) {
  const { port, folder } = await startFront(({ port, folder, file }) => {
    const lines = [`Port ${port}`, 'Listen 127.0.0.1', `LogFile "${folder}/log"`, 'LogLevel Connect', ...settings, ''];
    return ['tinyproxy', '-d', '-c', file('tinyproxy.conf', lines.join('\n'))];
  });
  return { host: `127.0.0.1:${port}`, log: () => readFileSync(join(folder, 'log'), 'utf8') };
}

/** nginx with TLS, and these directives in its one server. With `clientCa`, it wants a client certificate. Gives its origin. */
export async function startNginx(tls, directives, clientCa = undefined) {
  const { port } = await startFront(({ port, folder, file }) => {
    const spools = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${folder};`);
    const settings = `daemon off; master_process off; pid ${folder}/pid; events {}
      http { access_log off; ${spools.join(' ')}
        server { listen 127.0.0.1:${port} ssl;
          ssl_certificate ${file('cert', tls.cert)}; ssl_certificate_key ${file('key', tls.key)};
          ${clientCa ? `ssl_verify_client on; ssl_client_certificate ${file('ca', clientCa)};` : ''}
          ${directives}
        }
      }`;
    return ['nginx', '-e', join(folder, 'errors'), '-c', file('nginx.conf', settings)];
  });
  return `https://127.0.0.1:${port}`;
}

/** lighttpd, asking for a Digest login with this algorithm before it passes a request on. Gives its origin. */
export async function startLighttpd({ origin, user, password }, algorithm) {
  const { port } = await startFront(({ port, folder, file }) => {
    const settings = `server.modules = ("mod_auth", "mod_authn_file", "mod_proxy")
      server.bind = "127.0.0.1"
      server.port = ${port}
      server.document-root = "${folder}"
      auth.backend = "plain"
      auth.backend.plain.userfile = "${file('users', `${user}:${password}\n`)}"
      auth.require = ("/" => ("method" => "digest", "algorithm" => "${algorithm}", "realm" => "dav", "require" => "valid-user"))
      proxy.server = ("" => (("host" => "127.0.0.1", "port" => ${new URL(origin).port})))\n`;
    return ['lighttpd', '-D', '-f', file('lighttpd.conf', settings)];
  });
  return `http://127.0.0.1:${port}`;
}
