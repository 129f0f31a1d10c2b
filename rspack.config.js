const { defineConfig } = require('@meteorjs/rspack');

// Meteor's build. `npm start` has its own, in standalone/build.mjs.
module.exports = defineConfig((Meteor) =>
  Meteor.extendConfig(Meteor.compileWithRspack(['meteor-rpc']), {
    module: { rules: [{ resourceQuery: /^\?raw$/, type: 'asset/source' }] },
    // meteor-rpc re-exports its types as if they were values.
    ignoreWarnings: [/was not found in '\.\/types'/],
    performance: { hints: false },
  }),
);
