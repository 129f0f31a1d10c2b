import js from '@eslint/js';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import typescript from 'typescript-eslint';

const NO_METEOR = { regex: '^meteor(/|-rpc)', message: 'This layer runs without Meteor.' };
const NO_IO = {
  regex: '^(node:|undici|mongodb)',
  message: 'core/ holds rules without I/O, and runs in the browser too.',
};
const OWN_DRIVER = {
  regex: '^mongodb$',
  allowTypeImports: true,
  message: 'The runtime supplies the driver.',
};

/** Forbids `files` to import from the folders in `above`, and anything in the app to import the runtime. */
function layer(files, above, ...others) {
  const regex = `^\\..*/(${[...above, 'standalone', 'tests'].join('|')})(/|$)`;
  const patterns = [
    { regex, message: 'Imports run one way: see docs/architecture.md.' },
    OWN_DRIVER,
    ...others,
  ];
  return { files, rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] } };
}

// probes/http is a type of check, not the layer of that name, so the top layers are matched by their whole path.
const TOP = ['ui', 'server', 'client'];
const HTTP_LAYER = { regex: '^(\\.\\./)+http/', message: 'Imports run one way: see docs/architecture.md.' };
const TYPES_ONLY = {
  regex: '^(\\.\\./)+(imports/)?(api|db|jobs|engine|features|importers|probes|channels|http|server)/',
  allowTypeImports: true,
  message: "The client takes only types from the server's side.",
};

export default typescript.config(
  { ignores: ['.build', '.meteor', '_build*', '*/build-*', 'data', 'data-demo', 'test-results'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{client,server,imports,standalone,demo,cli}/**/*.{ts,tsx}'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/consistent-type-imports': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  { files: ['**/*.{js,cjs}'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['imports/ui/**'],
    plugins: { 'react-hooks': reactHooks },
    rules: { 'react-hooks/rules-of-hooks': 'error', 'react-hooks/exhaustive-deps': 'error' },
  },
  layer(
    ['imports/core/**'],
    [...TOP, 'api', 'engine', 'importers', 'probes', 'channels'],
    HTTP_LAYER,
    NO_METEOR,
    NO_IO,
  ),
  layer(
    ['imports/probes/**'],
    [...TOP, 'api', 'engine', 'importers', 'channels'],
    { ...HTTP_LAYER, regex: '^(\\.\\./){2,}http/' },
    NO_METEOR,
  ),
  layer(['imports/channels/**'], [...TOP, 'api', 'engine', 'importers'], HTTP_LAYER, NO_METEOR),
  layer(['imports/importers/**'], [...TOP, 'api', 'engine'], HTTP_LAYER, NO_METEOR),
  layer(['imports/engine/**'], [...TOP, 'api'], HTTP_LAYER, NO_METEOR),
  layer(['imports/api/**'], TOP, HTTP_LAYER),
  layer(['imports/http/**'], TOP),
  layer(['server/**'], ['ui', 'client']),
  layer(['imports/ui/**', 'client/**'], [], TYPES_ONLY),
);
