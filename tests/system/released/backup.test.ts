import { checkReleased } from './checks';
import { countDocuments, FORMATS, restoreReleased, startOnReleased } from './fixtures';

for (const format of FORMATS) {
  describe(`a server on the released backup of ${format}`, () => {
    let database;
    checkReleased(format, async (environment) => {
      database = await restoreReleased(format);
      const restored = await countDocuments(database.url);
      return { restored, perseid: await startOnReleased(database, { format, environment }) };
    });
    after(() => database?.stop());
  });
}
