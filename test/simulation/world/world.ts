import { Model } from '../model/model.js';
import { Device } from './device.js';
import { Home } from './home.js';
import { Server } from './server.js';
import { STORAGES } from './storage.js';

export const BOOK = 'shared';
export const DAY = 86_400_000;

/** Installations, the servers that they all sync, devices, the true time, and the model of what people have done. */
export class World {
  time = Date.parse('2025-06-15T11:00:00Z');
  model = new Model();
  homes = [];
  servers = [];
  devices = [];
  /** Nothing has happened since the last checked sync. */
  isSettled = false;

  static async from({ servers, homes, devices, hasAccount, store }, newStorage = STORAGES[store]) {
    const world = new World();
    for (let index = 0; index < homes; index++) world.homes.push(new Home(`home${index}`, await newStorage(), world));
    world.model.hasOtherWriter = homes > 1;
    for (const kind of servers) world.addServer(kind);
    for (const child of hasAccount ? ['one', 'two'] : [])
      world.addServer('faithful', `account/${child}`, `${BOOK}/${child}`);
    for (const [index, { sendsIfMatch }] of devices.entries()) {
      const device = new Device(`phone${index}`, world.homes[0], sendsIfMatch);
      await device.logIn(BOOK);
      world.devices.push(device);
    }
    return world;
  }

  addServer(kind, name = `r${this.servers.length}`, book = BOOK) {
    const server = new Server(name, kind, book, () => new Date(this.time).toISOString());
    this.servers.push(server);
    return server;
  }

  /** Where people edit cards. */
  get sides() {
    return [...this.servers, ...this.devices];
  }

  /** The servers that hold everybody, unlike the address books of the account. */
  get mirrors() {
    return this.servers.filter(({ book }) => book === BOOK);
  }

  /** REV has whole seconds, so no two things happen within one. */
  tick() {
    this.time += 7000;
  }
}
