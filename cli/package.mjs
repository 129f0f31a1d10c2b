// npm's `prepare` script. It builds for `npm pack` and for an install from git, so that the package runs as it is.
import { prepare, root } from './prepare.mjs';

const { npm_command: command = '', npm_config_local_prefix: project } = process.env;

// npm also runs it on `npm install` and `npx` in a checkout, which builds when it needs to, and under Meteor never.
if (project !== root || ['pack', 'publish', 'run', 'run-script'].includes(command))
  prepare(['node', 'client']);
