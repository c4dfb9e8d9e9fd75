import { expect, it } from 'vitest';
import { findHome } from '../../src/config/home.js';

it('TEMPODEX_HOME holds everything', () => {
  expect(findHome({ TEMPODEX_HOME: '/srv/book', XDG_DATA_HOME: '/data' }, 'linux')).toEqual({
    configFile: '/srv/book/config.yaml',
    secretsFolder: '/srv/book/secrets',
    storeFolder: '/srv/book/store',
    stateFolder: '/srv/book/state',
    backupsFolder: '/srv/book/backups',
  });
});

it('Linux follows the XDG variables, except empty and relative ones', () => {
  expect(
    findHome({ HOME: '/home/ada', XDG_DATA_HOME: '/data', XDG_CONFIG_HOME: 'here', XDG_STATE_HOME: '' }, 'linux'),
  ).toEqual({
    configFile: '/home/ada/.config/tempodex/config.yaml',
    secretsFolder: '/data/tempodex/secrets',
    storeFolder: '/data/tempodex/store',
    backupsFolder: '/data/tempodex/backups',
    stateFolder: '/home/ada/.local/state/tempodex',
  });
});

it('macOS uses Application Support', () => {
  expect(findHome({ HOME: '/Users/ada' }, 'darwin').storeFolder).toBe(
    '/Users/ada/Library/Application Support/tempodex/store',
  );
});

it('Windows lets the configuration roam and keeps the data local', () => {
  expect(findHome({ USERPROFILE: 'C:\\Users\\ada', APPDATA: 'D:\\Roaming' }, 'win32')).toMatchObject({
    configFile: 'D:\\Roaming\\tempodex\\config.yaml',
    storeFolder: 'C:\\Users\\ada\\AppData\\Local\\tempodex\\store',
  });
});
