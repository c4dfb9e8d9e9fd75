import * as z from 'zod';
import { groups, nothing, scope } from '../input-parts.js';

const name = z.string().describe("The device's name, which is also its user name.");

export const DEVICE_INPUTS = {
  devices: nothing,
  addDevice: z.strictObject({ name, ...scope, readOnly: z.boolean().optional(), groups }),
  resetDevicePassword: z.strictObject({ name }),
  removeDevice: z.strictObject({ name }),
};
