// A suite of browser.test.ts.
import assert from 'node:assert/strict';
import { until } from '../support/wait';
import { createMonitor, removeEverything, switchableServer, visit } from './browser/site';
import { heading } from './browser/steps';

/** The fonts in which Chromium has drawn the text of the first match. */
async function fontsOf(page, selector) {
  const session = await page.context().newCDPSession(page);
  try {
    await session.send('DOM.enable');
    await session.send('CSS.enable');
    const { root } = await session.send('DOM.getDocument');
    const { nodeId } = await session.send('DOM.querySelector', { nodeId: root.nodeId, selector });
    const { fonts } = await session.send('CSS.getPlatformFontsForNode', { nodeId });
    return new Set(fonts.map((font) => `${font.isCustomFont ? 'shipped' : 'installed'} ${font.familyName}`));
  } finally {
    await session.detach();
  }
}

export function fontSuite() {
  afterEach(removeEverything);

  it("is the one that Perseid ships, not the machine's, in headings, text and charts", async () => {
    // Each of the font's two files has some of these letters.
    const name = 'Café Łódź';
    const page = await visit(
      `/monitors/${await createMonitor({ name, url: (await switchableServer()).url })}`,
    );
    await heading(page, name).waitFor();
    for (const selector of ['h1', 'nav a', '.xtick text']) {
      await until(async () => {
        assert.deepEqual(await fontsOf(page, selector), new Set(['shipped Inter']), selector);
        return true;
      });
    }
  });
}
