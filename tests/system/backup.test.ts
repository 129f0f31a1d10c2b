import { cleanUpAfterEach } from '../support/servers';
import { coherenceSuite } from './backup/coherence';
import { commandSuite } from './backup/command';
import { filesSuite } from './backup/files';
import { databases } from './backup/support';

describe('a backup', function () {
  this.timeout(120_000);
  cleanUpAfterEach();
  const engine = databases();
  describe('as a file', () => filesSuite(engine));
  describe('of a database that is being written to', () => coherenceSuite(engine));
  describe('by the command', () => commandSuite(engine));
});
