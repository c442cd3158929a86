import { setUp } from './set-up.mjs';

setUp();
// A folder given after `npm start --` is meant from where the user stands.
process.chdir(process.env.INIT_CWD ?? '.');
await import('../dist/cli/main.js');
