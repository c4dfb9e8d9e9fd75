import * as z from 'zod';
import { groups, nothing, scope } from '../input-parts.js';

const name = z.string().describe("The device's name, which is also its user name.");

export const DEVICE_INPUTS = {
  devices: nothing,
  addDevice: z.strictObject({ name, ...scope, readOnly: z.boolean().optional(), groups }),
  resetDevicePassword: z.strictObject({ name }),
  deviceSetup: z.strictObject({ name, password: z.string().describe('The password that it was just given.') }),
  removeDevice: z.strictObject({ name }),
};
