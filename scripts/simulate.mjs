import { pathToFileURL } from 'node:url';
import { bundleSimulation } from './bundle-simulation.mjs';

const bundle = await bundleSimulation();
process.setSourceMapsEnabled(true);
await import(pathToFileURL(bundle));
