const { defineConfig } = require('@meteorjs/rspack');

const raw = /^\?raw$/;

// Meteor's build. `npm start` has its own, in standalone/build.mjs.
module.exports = defineConfig((Meteor) =>
  Meteor.extendConfig(Meteor.compileWithRspack(['meteor-rpc']), {
    module: {
      rules: [
        // Replaces Meteor's own SWC rule, so that ?raw imports stay as written.
        {
          test: /\.(?:[mc]?[jt]s|[jt]sx)$/i,
          exclude: /node_modules|\.meteor\/local/,
          resourceQuery: { not: [raw] },
          loader: 'builtin:swc-loader',
          options: Meteor.swcConfigOptions,
        },
        // Without `include`, Meteor would let this rule replace the one above.
        { include: /./, resourceQuery: raw, type: 'asset/source' },
      ],
    },
    // meteor-rpc re-exports its types as if they were values.
    ignoreWarnings: [/was not found in '\.\/types'/],
    performance: { hints: false },
  }),
);
