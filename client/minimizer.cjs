// How both builds shrink the client.
const { LightningCssMinimizerRspackPlugin, SwcJsMinimizerRspackPlugin } = require('@rspack/core');

/** The oldest that Mantine supports. For Rspack's default, older ones, its styles would be rewritten to twice their size. */
const targets = ['chrome 108', 'firefox 101', 'safari 15.4'];

exports.minimizer = [
  new SwcJsMinimizerRspackPlugin(),
  new LightningCssMinimizerRspackPlugin({ minimizerOptions: { targets } }),
];
